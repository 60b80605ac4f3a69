/* A polygon flattened onto a grid of integers, where every question of left and right has an exact answer. */
#ifndef FR_MESH_POLYGON_CONTOUR_H
#define FR_MESH_POLYGON_CONTOUR_H

#include "base/arena.h"

/* Coordinates stay within 2^46 and counts within 2^28, so that the sum of all areas fits. */
enum { FR_CONTOUR_BITS = 46, FR_CONTOUR_MAX_CORNERS = 1 << 28 };

typedef __int128 fr_area;

typedef struct fr_contour_point {
    int64_t x, y;
} fr_contour_point;

/* It runs counter-clockwise. */
typedef struct fr_contour {
    const fr_contour_point *points;
    uint32_t count;
} fr_contour;

/* Twice the area of a triangle: positive when c lies to the left of the line from a to b. */
static inline fr_area fr_points_area(fr_contour_point a, fr_contour_point b, fr_contour_point c) {
    return (fr_area)(b.x - a.x) * (c.y - a.y) - (fr_area)(b.y - a.y) * (c.x - a.x);
}

static inline fr_area fr_contour_area(const fr_contour *contour, uint32_t a, uint32_t b, uint32_t c) {
    return fr_points_area(contour->points[a], contour->points[b], contour->points[c]);
}

/* Orders corners from the bottom up, and then from left to right; 0 where they coincide. */
static inline int64_t fr_contour_compare(const fr_contour *contour, uint32_t a, uint32_t b) {
    const fr_contour_point *p = contour->points;
    return p[a].y != p[b].y ? p[a].y - p[b].y : p[a].x - p[b].x;
}

/* Covers the contour exactly with count - 2 triangles, or sets `crossed` if it crosses itself. */
bool fr_contour_sweep(fr_job *job, fr_arena *scratch, const fr_contour *contour, uint32_t *triangles,
                      bool *crossed);

/* Makes the best of a contour that crosses itself, with bounded effort. */
bool fr_contour_clip_ears(fr_job *job, fr_arena *scratch, const fr_contour *contour, uint32_t *triangles);

#endif
