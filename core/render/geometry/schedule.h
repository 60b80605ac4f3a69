/* The order in which threads take a frame's tiles. The busiest come first, so that no thread is left alone with
 * a long one at the end. Empty tiles side by side are one step, and so are cleared in long rows. */
#ifndef FR_RENDER_GEOMETRY_SCHEDULE_H
#define FR_RENDER_GEOMETRY_SCHEDULE_H

#include "render/geometry/bins.h"

typedef struct fr_tile_step {
    fr_rect rect; /* in the frame */
    const fr_visible *const *list;
    size_t count; /* 0 for empty tiles */
} fr_tile_step;

/* NULL with the job's error set. */
fr_tile_step *fr_schedule_tiles(fr_job *job, fr_arena *arena, const fr_plan *plan, const fr_bins *bins,
                                size_t *count);

#endif
