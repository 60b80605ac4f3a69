/* The bytes of a glTF file: buffers, and views into them. They last until the reading ends. */
#ifndef IO_MODELS_GLTF_BUFFERS_H
#define IO_MODELS_GLTF_BUFFERS_H

#include "io/models/gltf/document.h"

typedef struct api_gltf_view {
    api_bytes bytes; /* decompressed */
    size_t stride;   /* 0 for elements without gaps */
} api_gltf_view;

const api_gltf_view *api_gltf_view_at(api_gltf *gltf, api_field reference);

/* The content of a data URI, or of the uploaded file that a `uri` field names. */
bool api_gltf_read_uri(api_gltf *gltf, api_field uri, api_bytes *bytes);

#endif
