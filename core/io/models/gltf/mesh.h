/* A glTF mesh as one fr_mesh for each of its primitives, built once for all the nodes that pose it alike. */
#ifndef IO_MODELS_GLTF_MESH_H
#define IO_MODELS_GLTF_MESH_H

#include "io/models/gltf/skin.h"

/* A mesh whose counts have been checked. */
typedef struct io_gltf_mesh {
    size_t index;
    uint64_t cost;     /* its triangles, lines and points */
    size_t part_count; /* its primitives that have any */
    struct io_gltf_primitive *primitives;
    io_map poses;
} io_gltf_mesh;

/* For an item of `meshes`. It builds nothing yet. */
io_gltf_mesh *io_gltf_survey_mesh(io_gltf *gltf, io_field item);

/* What a node does to its mesh besides placing it. */
typedef struct io_gltf_pose {
    const fr_skin *skin; /* NULL for none */
    io_field weights;    /* absent for the mesh's own */
    bool mirrored;
} io_gltf_pose;

typedef struct io_gltf_part {
    fr_placed instance;   /* at rest, without its matrix; its primitives are numbered from the mesh's first */
    fr_deformer deformer; /* without its index. Only in a file with a rig does it have a mesh. */
} io_gltf_part;

/* The mesh's `part_count` parts. */
const io_gltf_part *io_gltf_build_mesh(io_gltf *gltf, io_gltf_mesh *mesh, const io_gltf_pose *pose);

#endif
