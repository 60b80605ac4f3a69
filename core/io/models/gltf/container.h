/* The GLB container: a header, a chunk of JSON, and optionally a chunk of binary data. */
#ifndef IO_MODELS_GLTF_CONTAINER_H
#define IO_MODELS_GLTF_CONTAINER_H

#include "io/context.h"

typedef struct api_glb_chunks {
    api_bytes json;
    api_bytes binary; /* its data is NULL if there is none */
} api_glb_chunks;

/* A small version number follows the magic word, unlike in an STL whose header speaks of glTF. */
static inline bool api_is_glb(api_bytes content) {
    return api_bytes_start_with(content, "glTF") && (content.size < 6 || content.data[5] == 0);
}

bool api_glb_split(api_context *context, api_bytes file, api_glb_chunks *chunks);

#endif
