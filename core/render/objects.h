/* The outputs that describe each object: its amodal mask, for which it is drawn alone, and its annotation. */
#ifndef FR_RENDER_OBJECTS_H
#define FR_RENDER_OBJECTS_H

#include "scene/snapshot.h"

/* Fills those of the two that the target has. `ids` is the view's `id` output, which annotations need. */
bool fr_describe_objects(fr_job *job, const fr_snapshot *scene, const fr_view *view,
                         const fr_draw_options *options, const fr_target *target, const uint32_t *ids);

#endif
