/* EXT_mesh_gpu_instancing: the copies of its mesh that a node draws. */
#ifndef IO_MODELS_GLTF_COPIES_H
#define IO_MODELS_GLTF_COPIES_H

#include "io/models/gltf/accessor.h"

typedef struct io_gltf_copies {
    size_t count;
    const io_gltf_accessor *accessors[3]; /* translation, rotation and scale; NULL for each that is left out */
    const float *values[3];               /* once loaded */
} io_gltf_copies;

/* Checks the counts, and builds nothing. A node without the extension has one copy. */
bool io_gltf_count_copies(io_gltf *gltf, io_field node, io_gltf_copies *copies);

/* Reads the values into the work arena. */
bool io_gltf_load_copies(io_gltf *gltf, io_gltf_copies *copies);

fr_mat4 io_gltf_node_from_copy(const io_gltf_copies *copies, size_t index);

#endif
