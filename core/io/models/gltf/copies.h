/* EXT_mesh_gpu_instancing: the copies of its mesh that a node draws. */
#ifndef IO_MODELS_GLTF_COPIES_H
#define IO_MODELS_GLTF_COPIES_H

#include "io/models/gltf/accessor.h"

typedef struct api_gltf_copies {
    size_t count;
    const api_gltf_accessor *accessors[3]; /* translation, rotation and scale; NULL for each that is left out */
    const float *values[3];                /* once loaded */
} api_gltf_copies;

/* Checks the counts, and builds nothing. A node without the extension has one copy. */
bool api_gltf_count_copies(api_gltf *gltf, api_field node, api_gltf_copies *copies);

/* Reads the values into the work arena. */
bool api_gltf_load_copies(api_gltf *gltf, api_gltf_copies *copies);

fr_mat4 api_gltf_node_from_copy(const api_gltf_copies *copies, size_t index);

#endif
