/* A mesh's vertices: its local space, and the place of each attribute in them. */
#ifndef FR_MESH_VERTICES_H
#define FR_MESH_VERTICES_H

#include "mesh/mesh.h"

enum { FR_MESH_MAX_COUNT = 1 << 29 }; /* of vertices and of primitives, as corners are counted in 31 bits */

#define FR_MESH_TOO_LARGE "the mesh is too large for 32-bit indices; split it into several"

static inline fr_vec3 fr_given_position(const fr_mesh_desc *desc, size_t vertex) {
    if (!desc->precise_positions)
        return fr_vec3_of(desc->positions + 3 * vertex);
    const double *xyz = desc->precise_positions + 3 * vertex;
    return (fr_vec3){xyz[0], xyz[1], xyz[2]};
}

/* `factor` is 1 over the mesh's scale. Adding 0 turns -0 into 0, as welding compares bits. */
static inline void fr_store_local(float xyz[3], fr_vec3 position, fr_vec3 origin, double factor) {
    fr_vec3 local = fr_scale(fr_sub(position, origin), factor);
    xyz[0] = (float)local.x + 0.0F;
    xyz[1] = (float)local.y + 0.0F;
    xyz[2] = (float)local.z + 0.0F;
}

/* Room for vertices of `stride` floats, and FR_VECTOR_SLACK after them. */
float *fr_vertices_alloc(fr_job *job, size_t count, size_t stride);

/* Sets the mesh's bounds and local space, from the boxes of its parts. */
void fr_vertices_choose_space(fr_mesh *mesh, const fr_box *parts, size_t count);

/* Lays out the attributes that the description has, and allocates the mesh's vertices. */
bool fr_vertices_make_room(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, bool smoothed, size_t count);

/* Chooses the space from the vertices that are `used`. Returns three floats for each vertex of the description,
 * from fr_vertices_alloc, or NULL. */
float *fr_vertices_localize(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const bool *used);

/* Makes the vertices of a mesh that has its indices, smoothing it if need be. Of the description it reads all
 * but the positions. `groups` is NULL or has one for each of the mesh's triangles. */
bool fr_vertices_build(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const float *local_positions,
                       const bool *used, const uint32_t *groups);

#endif
