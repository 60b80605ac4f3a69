/* Typed arrays in a glTF file's buffers: strided, sparse, and normalised. */
#ifndef IO_MODELS_GLTF_ACCESSOR_H
#define IO_MODELS_GLTF_ACCESSOR_H

#include "io/models/gltf/document.h"

/* Each is its count of components. glTF has no use for MAT2 and MAT3. */
typedef enum api_gltf_shape {
    API_GLTF_SCALAR = 1,
    API_GLTF_VEC2 = 2,
    API_GLTF_VEC3 = 3,
    API_GLTF_VEC4 = 4,
    API_GLTF_MAT4 = 16
} api_gltf_shape;

typedef enum api_gltf_type {
    API_GLTF_INT8 = 5120,
    API_GLTF_UINT8 = 5121,
    API_GLTF_INT16 = 5122,
    API_GLTF_UINT16 = 5123,
    API_GLTF_UINT32 = 5125,
    API_GLTF_FLOAT = 5126
} api_gltf_type;

/* Every element has been checked to lie within its buffer. */
typedef struct api_gltf_accessor {
    size_t count;
    api_gltf_shape shape;
    api_gltf_type type;
    bool normalized;
    const char *data; /* NULL for zeros */
    size_t stride;
    struct {
        size_t count;
        api_gltf_type index_type;
        const char *indices, *values;
    } sparse;
} api_gltf_accessor;

/* A choice of elements. */
typedef struct api_gltf_rows {
    size_t count;
    const uint32_t *indices; /* NULL for the first `count` */
} api_gltf_rows;

/* The accessor that a field refers to, which must have one of two shapes and at least `count` elements. */
const api_gltf_accessor *api_gltf_accessor_at(api_gltf *gltf, api_field reference, api_gltf_shape shape,
                                              api_gltf_shape other_shape, size_t count);

/* The same for an accessor whose count decides how much is built, so that its elements must be in the file. */
const api_gltf_accessor *api_gltf_leading_accessor_at(api_gltf *gltf, api_field reference,
                                                      api_gltf_shape shape);

/* Rows of `width` floats in the work arena. A component that the accessor lacks is `fill`. */
float *api_gltf_read_floats(api_gltf *gltf, const api_gltf_accessor *accessor, api_gltf_rows rows, size_t width,
                            float fill);

/* The elements of an accessor of unsigned scalars, into `indices`. */
bool api_gltf_read_indices(api_gltf *gltf, const api_gltf_accessor *accessor, uint32_t *indices);

static inline bool api_gltf_is_unsigned(api_gltf_type type) {
    return type == API_GLTF_UINT8 || type == API_GLTF_UINT16 || type == API_GLTF_UINT32;
}

#endif
