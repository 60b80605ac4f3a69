/* Clipping of homogeneous points before the division by w, for the renderer and the trace alike. A point is
 * inside a plane where their dot product is at least 0. */
#ifndef FR_CAMERA_CLIP_H
#define FR_CAMERA_CLIP_H

#include "frusta/base.h"

/* OpenGL's clip volume: left, right, bottom, top, near, far. */
extern const fr_vec4 fr_clip_volume[6];

/* Bit i is set where the point is outside plane i. */
unsigned fr_clip_outcode(fr_vec4 point, const fr_vec4 *planes, size_t plane_count);

/* The part of a + t (b - a) that is inside every plane; false if there is none. */
bool fr_clip_line(fr_vec4 a, fr_vec4 b, const fr_vec4 *planes, size_t plane_count, double *t_in, double *t_out);

/* The point at t of that line, which is a or b to the last bit at 0 and 1. */
fr_vec4 fr_clip_along(fr_vec4 a, fr_vec4 b, double t);

typedef struct fr_clip_vertex {
    fr_vec4 position;
    int source; /* the caller's label, kept with the vertex; -1 for a crossing */
} fr_clip_vertex;

/* Clips a polygon by one plane into `out`, which has room for count + count / 2 vertices, and returns how many
 * it wrote. Neighbours get the same bits for the crossing on an edge that they share. */
size_t fr_clip_polygon(const fr_clip_vertex *in, size_t count, fr_vec4 plane, fr_clip_vertex *out);

#endif
