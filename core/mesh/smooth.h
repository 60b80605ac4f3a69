/* Normals for a mesh that has none: smooth where it is round, with its creases kept. */
#ifndef FR_MESH_SMOOTH_H
#define FR_MESH_SMOOTH_H

#include "frusta/mesh.h"
#include "mesh/cluster.h"

typedef struct fr_smooth_vertex {
    uint32_t source; /* the vertex of the description that has its position and other attributes */
    float normal[3];
} fr_smooth_vertex;

/* Returns the vertices that the triangles need, in a block from fr_alloc, and points their indices at them.
 * `positions` has three floats for each vertex of `desc`; `groups` is NULL or has one for each triangle. */
fr_smooth_vertex *fr_smooth(fr_job *job, const fr_mesh_desc *desc, const float *positions,
                            const uint32_t *groups, fr_primitive_set *triangles, size_t *count);

#endif
