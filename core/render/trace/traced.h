#ifndef FR_RENDER_TRACE_TRACED_H
#define FR_RENDER_TRACE_TRACED_H

#include "look/setting.h"
#include "scene/snapshot.h"

/* fr_snapshot_draw for the traced look. */
bool fr_draw_traced(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                    const fr_setting *setting, const fr_target *frame, bool *drawn);

#endif
