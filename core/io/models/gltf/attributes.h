/* A mesh primitive's vertex attributes, with its morph targets applied. */
#ifndef IO_MODELS_GLTF_ATTRIBUTES_H
#define IO_MODELS_GLTF_ATTRIBUTES_H

#include "io/models/gltf/accessor.h"

/* The vertices that are being read. */
typedef struct api_gltf_vertices {
    api_field primitive;
    size_t count; /* that each attribute has in the file */
    api_gltf_rows rows;
    api_field weights; /* of the morph targets; absent for zeros */
} api_gltf_vertices;

typedef enum api_gltf_semantic {
    API_GLTF_POSITION,
    API_GLTF_NORMAL,
    API_GLTF_TANGENT,
    API_GLTF_COLOR,
    API_GLTF_TEXCOORD,
    API_GLTF_JOINTS,
    API_GLTF_WEIGHTS
} api_gltf_semantic;

/* Gives rows of 2 floats for UVs, 3 for positions and normals and otherwise 4, in the work arena; or NULL if
 * the primitive lacks the attribute. `set` is the n of TEXCOORD_n and the like. Colours, normals, tangents and
 * UVs that are at fault are left out with a warning. */
bool api_gltf_read_attribute(api_gltf *gltf, const api_gltf_vertices *vertices, api_gltf_semantic semantic,
                             int set, float **values);

#endif
