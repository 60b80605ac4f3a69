/* A coarse depth buffer, by which a tile skips the clusters that are hidden. Each block holds an inverse depth
 * that all its samples reach. Samples only get nearer, so a stale value is still true, and it is renewed only
 * when it is not enough to hide a cluster. */
#ifndef FR_RENDER_RASTER_HIERARCHICAL_Z_H
#define FR_RENDER_RASTER_HIERARCHICAL_Z_H

#include "render/raster/ties.h"

/* The bits of the least inverse depth in a block. */
static int32_t farthest_in_block(const tile *t, int column, int row) {
    vint least = vi_splat(INT32_MAX);
    for (int sample = 0; sample < t->plan->sample_count; sample++) {
        const uint64_t *keys = key_at(t, sample, column * COARSE_WIDTH, row * COARSE_HEIGHT);
        FR_UNROLL
        for (int y = 0; y < COARSE_HEIGHT; y++) {
            FR_UNROLL
            for (int x = 0; x < COARSE_WIDTH; x += FR_LANES / 2)
                least = vi_min(least, vi_load(keys + y * PITCH + x));
        }
    }
    return vi_least(vi_select(-(vi_lanes() & 1), least, vi_splat(INT32_MAX))); /* the even lanes hold ids */
}

static bool is_hidden(tile *t, const fr_visible *visible) {
    int left = FR_MAX(visible->span.left - t->x, 0) / COARSE_WIDTH;
    int right = (FR_MIN(visible->span.right - t->x, t->busy.right) - 1) / COARSE_WIDTH;
    int top = FR_MAX(visible->span.top - t->y, 0) / COARSE_HEIGHT;
    int bottom = (FR_MIN(visible->span.bottom - t->y, t->busy.bottom) - 1) / COARSE_HEIGHT;
    vfloat reach = v_splat(visible->nearest);
    int32_t nearest = ((vint)(reach + tie_window(reach, v_splat(t->plan->least_tie_window))))[0];
    for (int row = top; row <= bottom; row++)
        for (int column = left; column <= right; column++) {
            int32_t *farthest = &t->coarse[row][column];
            if (*farthest <= nearest)
                *farthest = farthest_in_block(t, column, row);
            if (*farthest <= nearest)
                return false;
        }
    return true;
}

#endif
