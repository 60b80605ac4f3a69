#ifndef FR_RENDER_RENDER_H
#define FR_RENDER_RENDER_H

#include "render/plan.h"

/* Writes every pixel that is in both the viewport and the target, and no other. `drawn` says whether any sample
 * was covered. After a failure those pixels are undefined. */
bool fr_snapshot_draw(fr_job *job, const fr_snapshot *scene, const fr_view *view,
                      const fr_draw_options *options, const fr_target *frame, bool *drawn);

/* The same for a look to call, with a resolver of its own or NULL. It ignores options->look. */
bool fr_rasterize(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                  const fr_resolver *resolver, const fr_target *frame, bool *drawn);

#endif
