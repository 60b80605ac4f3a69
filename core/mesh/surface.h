/* Triangles, joined where their vertices are at one position. Such vertices count as one point, whatever their
 * indices, so a triangle soup and a mesh split at its UV seams are the same surface as a welded one. */
#ifndef FR_MESH_SURFACE_H
#define FR_MESH_SURFACE_H

#include <float.h>

#include "math/vec.h"

typedef struct fr_surface {
    const uint32_t *indices;
    size_t corner_count;
    const float *vertices; /* `stride` floats each, of which the position is first; with slack */
    size_t vertex_count, stride;
    /* From fr_surface_weld: */
    uint32_t *point_of; /* each vertex; from fr_alloc */
    size_t point_count;
} fr_surface;

/* Numbers the points in the order of their first vertices. The caller frees `point_of`, also after a failure.
 */
bool fr_surface_weld(fr_job *job, fr_surface *surface);

/* The say that a corner has in its point's normal, from the length of its edges' cross product and their dot
 * product. It grows with the area, and with something like the angle: the two parts of a right angle sum to 1,
 * so a quad's diagonal makes no difference. DBL_MIN matters only where both are 0. */
static inline double fr_corner_weight(double cross, double dot) {
    return cross * (1 - dot / (fabs(dot) + cross + DBL_MIN));
}

#endif
