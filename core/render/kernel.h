/* The vector stages. Their one source starts at draw_tile.h and geometry/cull.h, and is compiled once for each
 * instruction set. */
#ifndef FR_RENDER_KERNEL_H
#define FR_RENDER_KERNEL_H

#include "render/geometry/schedule.h"

typedef struct fr_kernel {
    /* The geometry stage for one chunk of the plan's clusters. The caller frees each `clipped`, also after a
     * failure. */
    bool (*cull)(fr_job *job, fr_arena *scratch, const fr_plan *plan, size_t chunk,
                 fr_visible_set *visible_set);
    /* Every later stage for one tile, or for a run of empty ones. `drawn` is set if a sample was covered. */
    bool (*draw_tile)(fr_job *job, fr_arena *scratch, const fr_plan *plan, const fr_tile_step *step,
                      bool *drawn);
} fr_kernel;

extern const fr_kernel fr_kernel_baseline, fr_kernel_avx2, fr_kernel_avx512;

#endif
