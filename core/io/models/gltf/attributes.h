/* A mesh primitive's vertex attributes, and what its morph targets add to them. */
#ifndef IO_MODELS_GLTF_ATTRIBUTES_H
#define IO_MODELS_GLTF_ATTRIBUTES_H

#include "io/models/gltf/accessor.h"

/* The vertices that are being read. */
typedef struct io_gltf_vertices {
    io_field primitive;
    size_t count; /* that each attribute has in the file */
    io_gltf_rows rows;
    int uv_set;
    size_t target_count;
    const float *weights;     /* at rest, one a target */
    fr_morph_target *targets; /* reading an attribute fills in its deltas */
} io_gltf_vertices;

typedef enum io_gltf_semantic {
    IO_GLTF_POSITION,
    IO_GLTF_NORMAL,
    IO_GLTF_TANGENT,
    IO_GLTF_COLOR,
    IO_GLTF_TEXCOORD,
    IO_GLTF_JOINTS,
    IO_GLTF_WEIGHTS
} io_gltf_semantic;

/* Gives the vertices their targets, still empty, and their weights from a list that is absent for zeros. */
bool io_gltf_read_weights(io_gltf *gltf, io_field weights, io_gltf_vertices *vertices);

/* Gives rows of 2 floats for UVs, 3 for positions and normals and otherwise 4, in the work arena; or NULL if
 * the primitive lacks the attribute. `set` is the n of TEXCOORD_n and the like. Colours, normals, tangents and
 * UVs that are at fault are left out with a warning. The deltas of UVs go to the mesh's set `uv_set`. */
bool io_gltf_read_attribute(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic, int set,
                            float **values);

#endif
