/* A mesh's vertices: its local space, and each attribute made sound and put in its place. */
#ifndef FR_MESH_VERTICES_H
#define FR_MESH_VERTICES_H

#include "mesh/mesh.h"

#define FR_MESH_TOO_LARGE "the mesh is too large for 32-bit indices; split it into several"

static inline fr_vec3 fr_given_position(const fr_mesh_desc *desc, size_t vertex) {
    if (!desc->precise_positions)
        return fr_vec3_of(desc->positions + 3 * vertex);
    const double *xyz = desc->precise_positions + 3 * vertex;
    return (fr_vec3){xyz[0], xyz[1], xyz[2]};
}

/* Sets the mesh's bounds and local space from the vertices that are `used`. Returns three floats for each
 * vertex of the description, in a block from fr_alloc, or NULL. */
float *fr_vertices_localize(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const bool *used);

/* Makes the vertices of a mesh that has its indices, smoothing it if need be. Of the description it reads all
 * but the positions. `groups` is NULL or has one for each of the mesh's triangles. */
bool fr_vertices_build(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const float *local_positions,
                       const bool *used, const uint32_t *groups);

#endif
