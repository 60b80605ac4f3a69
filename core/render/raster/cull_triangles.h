/* Culls vectors of triangles. Most face away or hold no sample. The others wait in two queues by their size, so
 * that each rasteriser gets full vectors. */
#ifndef FR_RENDER_RASTER_CULL_TRIANGLES_H
#define FR_RENDER_RASTER_CULL_TRIANGLES_H

#include "render/raster/large.h"
#include "render/raster/small.h"

/* What a triangle is tested against, the same in every lane: its box must hold a sample of a busy pixel, and it
 * must not be a culled back face. */
typedef struct cull_bounds {
    vint left, top, right, bottom; /* the centres of the first and last busy pixels, in subpixels */
    vint reach, reach_up;          /* of the samples from a centre; the latter rounds up to a pixel */
    vint area_bits, area_sign;     /* kept, then flipped, to make a front face's area positive */
} cull_bounds;

FR_INLINE cull_bounds cull_bounds_of(const tile *t) {
    int reach = t->plan->sample_reach;
    return (cull_bounds){vi_splat((t->x + t->busy.left) * FR_SUBPIXELS),
                         vi_splat((t->y + t->busy.top) * FR_SUBPIXELS),
                         vi_splat((t->x + t->busy.right - 1) * FR_SUBPIXELS),
                         vi_splat((t->y + t->busy.bottom - 1) * FR_SUBPIXELS),
                         vi_splat(reach),
                         vi_splat(FR_SUBPIXELS - 1 - reach),
                         vi_splat(t->draw->front_sign ? -1 : INT32_MAX),
                         vi_splat(t->draw->front_sign < 0 ? INT32_MIN : 0)};
}

/* Negative where no busy pixel has a sample from `low` to `high`. */
FR_INLINE vint room(const cull_bounds *by, vint low, vint high, vint first, vint last) {
    return vi_min(high + by->reach, last) - vi_max((low + by->reach_up) & -FR_SUBPIXELS, first);
}

/* `real` has a bit for each lane that holds a triangle. */
FR_INLINE void cull_triangles(tile *t, const cull_bounds *by, const triangles *tri, unsigned real) {
    snapped s = snap(tri);
    vfloat area = (vfloat)(((vint)doubled_area(&s) & by->area_bits) ^ by->area_sign);
    unsigned live = real & ~vi_signs(room(by, s.left, s.right, by->left, by->right) |
                                     room(by, s.top, s.bottom, by->top, by->bottom) | (area < 0));
    if (!live)
        return;
    unsigned large = vi_signs((vi_max(s.right - s.left, s.bottom - s.top) >= SMALL_SIDE * FR_SUBPIXELS) |
                              (area > 2.0F * SMALL_AREA * FR_SUBPIXELS * FR_SUBPIXELS));
    push_triangles(t->small, tri, live & ~large & vi_signs(area > 0));
    if (live & large)
        push_triangles(t->large, tri, live & large);
}

/* Draws the queues, so that they have room for a cluster. Unless `all`, the last few small triangles wait for
 * more. */
static void raster_queues(tile *t, bool all) {
    if (t->large->count)
        pad_triangles(t->large);
    if (all)
        pad_triangles(t->small);
    for (int first = 0; first < t->large->count; first += FR_LANES)
        raster_large(t, first);
    t->large->count = 0;
    int first = 0;
    for (; first + (all ? 1 : FR_LANES) <= t->small->count; first += FR_LANES)
        raster_small(t, first);
    if (!first)
        return;
    triangles rest = triangles_at(t->small, first);
    unsigned lanes = vi_signs(vi_lanes() < t->small->count - first);
    t->small->count = 0;
    push_triangles(t->small, &rest, lanes);
}

#endif
