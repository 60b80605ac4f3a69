/* The GLB container: a header, a chunk of JSON, and optionally a chunk of binary data. */
#ifndef IO_MODELS_GLTF_CONTAINER_H
#define IO_MODELS_GLTF_CONTAINER_H

#include "io/context.h"

typedef struct io_glb_chunks {
    io_bytes json;
    io_bytes binary; /* its data is NULL if there is none */
} io_glb_chunks;

/* A small version number follows the magic word, unlike in an STL whose header speaks of glTF. */
static inline bool io_is_glb(io_bytes content) {
    return io_bytes_start_with(content, "glTF") && (content.size < 6 || content.data[5] == 0);
}

bool io_glb_split(io_context *context, io_bytes file, io_glb_chunks *chunks);

#endif
