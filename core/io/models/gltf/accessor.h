/* Typed arrays in a glTF file's buffers: strided, sparse, and normalised. */
#ifndef IO_MODELS_GLTF_ACCESSOR_H
#define IO_MODELS_GLTF_ACCESSOR_H

#include "io/models/gltf/document.h"

/* Each is its count of components. glTF has no use for MAT2 and MAT3. */
typedef enum io_gltf_shape {
    IO_GLTF_SCALAR = 1,
    IO_GLTF_VEC2 = 2,
    IO_GLTF_VEC3 = 3,
    IO_GLTF_VEC4 = 4,
    IO_GLTF_MAT4 = 16
} io_gltf_shape;

typedef enum io_gltf_type {
    IO_GLTF_INT8 = 5120,
    IO_GLTF_UINT8 = 5121,
    IO_GLTF_INT16 = 5122,
    IO_GLTF_UINT16 = 5123,
    IO_GLTF_UINT32 = 5125,
    IO_GLTF_FLOAT = 5126
} io_gltf_type;

/* Every element has been checked to lie within its buffer. */
typedef struct io_gltf_accessor {
    size_t count;
    io_gltf_shape shape;
    io_gltf_type type;
    bool normalized;
    const char *data; /* NULL for zeros */
    size_t stride;
    struct {
        size_t count;
        io_gltf_type index_type;
        const char *indices, *values;
    } sparse;
} io_gltf_accessor;

/* A choice of elements. */
typedef struct io_gltf_rows {
    size_t count;
    const uint32_t *indices; /* NULL for the first `count` */
} io_gltf_rows;

/* The accessor that a field refers to, which must have one of two shapes and at least `count` elements. */
const io_gltf_accessor *io_gltf_accessor_at(io_gltf *gltf, io_field reference, io_gltf_shape shape,
                                            io_gltf_shape other_shape, size_t count);

/* The same for an accessor whose count decides how much is built, so that its elements must be in the file. */
const io_gltf_accessor *io_gltf_leading_accessor_at(io_gltf *gltf, io_field reference, io_gltf_shape shape);

/* Rows of `width` floats in the work arena. A component that the accessor lacks is `fill`. */
float *io_gltf_read_floats(io_gltf *gltf, const io_gltf_accessor *accessor, io_gltf_rows rows, size_t width,
                           float fill);

/* The elements of an accessor of unsigned scalars, into `indices`. */
bool io_gltf_read_indices(io_gltf *gltf, const io_gltf_accessor *accessor, uint32_t *indices);

static inline bool io_gltf_is_unsigned(io_gltf_type type) {
    return type == IO_GLTF_UINT8 || type == IO_GLTF_UINT16 || type == IO_GLTF_UINT32;
}

/* In bytes, without padding. */
size_t io_gltf_element_size(const io_gltf_accessor *accessor);

#endif
