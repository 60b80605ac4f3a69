/* Putting the attributes of vertices in their places, made sound: finite, of unit length or within range. */
#ifndef FR_MESH_ATTRIBUTES_H
#define FR_MESH_ATTRIBUTES_H

#include <stdatomic.h>

#include "mesh/mesh.h"

enum { FR_VERTEX_BATCH = 256 };

/* Vertices of a mesh, and the rows of a description that they are made of. */
typedef struct fr_vertex_batch {
    size_t count;
    float *vertices[FR_VERTEX_BATCH];
    uint32_t sources[FR_VERTEX_BATCH];
} fr_vertex_batch;

/* What fr_mesh_info says of the attributes, while several threads find it out. */
typedef struct fr_attribute_notes {
    atomic_size_t repaired;
    atomic_bool translucent;
} fr_attribute_notes;

/* Writes all that the description has but the positions. */
void fr_attributes_write(const fr_mesh *mesh, const fr_mesh_desc *desc, const fr_vertex_batch *batch,
                         fr_attribute_notes *notes);

#endif
