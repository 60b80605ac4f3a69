/* A mesh primitive's vertex attributes, with its morph targets applied. */
#ifndef IO_MODELS_GLTF_ATTRIBUTES_H
#define IO_MODELS_GLTF_ATTRIBUTES_H

#include "io/models/gltf/accessor.h"

/* The vertices that are being read. */
typedef struct io_gltf_vertices {
    io_field primitive;
    size_t count; /* that each attribute has in the file */
    io_gltf_rows rows;
    io_field weights; /* of the morph targets; absent for zeros */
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

/* Gives rows of 2 floats for UVs, 3 for positions and normals and otherwise 4, in the work arena; or NULL if
 * the primitive lacks the attribute. `set` is the n of TEXCOORD_n and the like. Colours, normals, tangents and
 * UVs that are at fault are left out with a warning. */
bool io_gltf_read_attribute(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic, int set,
                            float **values);

#endif
