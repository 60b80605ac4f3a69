/* A glTF mesh as one fr_mesh for each of its primitives, built once for all the nodes that pose it alike. */
#ifndef IO_MODELS_GLTF_MESH_H
#define IO_MODELS_GLTF_MESH_H

#include "io/models/gltf/skin.h"

/* A mesh whose counts have been checked. */
typedef struct api_gltf_mesh {
    size_t index;
    uint64_t cost;     /* its triangles, lines and points */
    size_t part_count; /* its primitives that have any */
    struct api_gltf_outline *outlines;
    api_map poses;
} api_gltf_mesh;

/* For an item of `meshes`. It builds nothing yet. */
api_gltf_mesh *api_gltf_outline_mesh(api_gltf *gltf, api_field item);

/* What a node does to its mesh besides placing it. */
typedef struct api_gltf_pose {
    const api_gltf_skin *skin; /* NULL for none */
    api_field weights;         /* absent for the mesh's own */
    bool mirrored;
} api_gltf_pose;

typedef struct api_gltf_part {
    /* Its primitives are numbered from the mesh's first. Where it is skinned, the matrix stands in for the
     * node's, which a skin ignores. */
    fr_instance instance;
    bool skinned;
} api_gltf_part;

/* The mesh's `part_count` parts. */
const api_gltf_part *api_gltf_build_mesh(api_gltf *gltf, api_gltf_mesh *mesh, const api_gltf_pose *pose);

#endif
