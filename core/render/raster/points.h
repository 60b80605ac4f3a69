/* The rasteriser for small points, one in each lane. A point is an upright square at one depth, so it covers
 * just what its two triangles would, without any edge function. */
#ifndef FR_RENDER_RASTER_POINTS_H
#define FR_RENDER_RASTER_POINTS_H

#include "render/raster/depth_test.h"

enum { SMALL_POINT = 7 }; /* pixels a side; a larger one is quicker as triangles */

static_assert((SMALL_POINT + 1) * FR_LANES <= MAX_HITS, "a row of each point fits the queue");

FR_INLINE bool has_small_points(const fr_draw *draw) {
    return 2 * draw->pen <= SMALL_POINT * FR_SUBPIXELS;
}

/* The first pixel of the tile whose sample is at or after a place, kept from `low` to `high`. `origin` is the
 * place of that sample in the tile's first pixel. */
FR_INLINE vint first_pixel_from(vint subpixels, int origin, int low, int high) {
    vint pixel = (subpixels + (FR_SUBPIXELS - 1 - origin)) >> FR_SUBPIXEL_BITS;
    return vi_min(vi_max(pixel, vi_splat(low)), vi_splat(high));
}

/* `centers` are on whole subpixels, and `real` has a bit for each lane that holds a point. */
FR_INLINE void raster_points(tile *t, v3 centers, vint id, unsigned real) {
    const fr_draw *draw = t->draw;
    const fr_span busy = t->busy;
    vint left = vi_round(centers.x - draw->pen), right = vi_round(centers.x + draw->pen);
    vint top = vi_round(centers.y - draw->pen), bottom = vi_round(centers.y + draw->pen);
    for (int sample = draw->first_sample; sample < draw->end_sample; sample++) {
        int x = t->x * FR_SUBPIXELS + t->plan->samples[sample].x;
        int y = t->y * FR_SUBPIXELS + t->plan->samples[sample].y;
        vint column = first_pixel_from(left, x, busy.left, busy.right);
        vint row = first_pixel_from(top, y, busy.top, busy.bottom);
        vint columns = first_pixel_from(right, x, busy.left, busy.right) - column;
        vint rows = first_pixel_from(bottom, y, busy.top, busy.bottom) - row;
        vint at = row * PITCH + column + sample * t->layer_size;
        for (unsigned in_row; (in_row = real & vi_greater(rows, vi_splat(0))); rows -= 1, at += PITCH) {
            make_room_for_hits(t, (SMALL_POINT + 1) * FR_LANES);
            size_t count = t->hits->count;
            unsigned lanes;
            for (int step = 0; (lanes = in_row & vi_greater(columns, vi_splat(step))); step++)
                count = push_hits(t->hits, count, lanes, at + step, id, centers.z);
            t->hits->count = count;
        }
    }
}

#endif
