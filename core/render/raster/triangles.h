/* Triangles on the screen, and what both rasterisers ask of them.
 *
 * Coverage is by the edge functions of Pineda, "A parallel algorithm for polygon rasterization", 1988: exact
 * integers on vertices snapped to subpixels, with the top-left rule. The inverse depth comes from the unsnapped
 * vertices, and stays within their range. */
#ifndef FR_RENDER_RASTER_TRIANGLES_H
#define FR_RENDER_RASTER_TRIANGLES_H

#include "math/simd3.h"
#include "render/tile.h"

/* The corners are x and y in subpixels of the scissor, and the inverse depth. */
typedef struct triangles {
    v3 corners[3];
    vint id;
} triangles;

FR_INLINE void push_triangles(triangle_queue *to, const triangles *tri, unsigned lanes) {
    int count = to->count;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        vi_store_packed(to->x[i] + count, (vint)tri->corners[i].x, lanes);
        vi_store_packed(to->y[i] + count, (vint)tri->corners[i].y, lanes);
        vi_store_packed(to->inverse_depth[i] + count, (vint)tri->corners[i].z, lanes);
    }
    vi_store_packed(to->id + count, tri->id, lanes);
    to->count = count + fr_lane_count(lanes);
}

/* Sets the lanes that follow the last triangle, so that no arithmetic meets what the memory held before. */
FR_INLINE void pad_triangles(triangle_queue *queue) {
    push_triangles(queue, &(triangles){0}, 0);
}

FR_INLINE triangles triangles_at(const triangle_queue *from, int first) {
    triangles tri = {.id = vi_load(from->id + first)};
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        tri.corners[i] = (v3){v_load(from->x[i] + first), v_load(from->y[i] + first),
                              v_load(from->inverse_depth[i] + first)};
    return tri;
}

/* The corners on whole subpixels, and their box. */
typedef struct snapped {
    vint x[3], y[3];
    vint left, top, right, bottom;
} snapped;

FR_INLINE snapped snap(const triangles *tri) {
    snapped s;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        s.x[i] = vi_round(tri->corners[i].x);
        s.y[i] = vi_round(tri->corners[i].y);
    }
    s.left = vi_min(vi_min(s.x[0], s.x[1]), s.x[2]);
    s.top = vi_min(vi_min(s.y[0], s.y[1]), s.y[2]);
    s.right = vi_max(vi_max(s.x[0], s.x[1]), s.x[2]);
    s.bottom = vi_max(vi_max(s.y[0], s.y[1]), s.y[2]);
    return s;
}

/* Twice the signed area. It is exact for a small triangle. For a large one rounding may give 0, but never the
 * wrong sign. */
FR_INLINE vfloat doubled_area(const snapped *s) {
    return v_from_int(s->x[0] - s->x[2]) * v_from_int(s->y[1] - s->y[2]) -
           v_from_int(s->x[2] - s->x[1]) * v_from_int(s->y[2] - s->y[0]);
}

/* The inverse depth across the screen: `at` in (x, y), with its change by the subpixel and its range. */
typedef struct planes {
    vfloat x, y, at, per_x, per_y, least, most;
} planes;

FR_INLINE planes find_planes(const triangles *tri, float slope_bias) {
    const v3 *corners = tri->corners;
    v3 first = v3_sub(corners[1], corners[0]);
    v3 second = v3_sub(corners[2], corners[0]);
    vfloat inverse = 1 / (first.x * second.y - second.x * first.y);
    planes p = {corners[0].x,
                corners[0].y,
                corners[0].z,
                (first.z * second.y - second.z * first.y) * inverse,
                (second.z * first.x - first.z * second.x) * inverse,
                v_min(v_min(corners[0].z, corners[1].z), corners[2].z),
                v_max(v_max(corners[0].z, corners[1].z), corners[2].z)};
    if (slope_bias > 0) { /* the cap keeps a triangle that is seen edge-on in the picture */
        vfloat step_back = v_min(slope_bias * (v_abs(p.per_x) + v_abs(p.per_y)), 0.5F * p.least);
        p.at -= step_back;
        p.least -= step_back;
        p.most -= step_back;
    }
    return p;
}

#endif
