/* The bytes of a glTF file: buffers, and views into them. They last until the reading ends. */
#ifndef IO_MODELS_GLTF_BUFFERS_H
#define IO_MODELS_GLTF_BUFFERS_H

#include "io/models/gltf/document.h"

typedef struct io_gltf_view {
    io_bytes bytes; /* decompressed */
    size_t stride;  /* 0 for elements without gaps */
} io_gltf_view;

const io_gltf_view *io_gltf_view_at(io_gltf *gltf, io_field reference);

/* The content of a data URI, or of the uploaded file that a `uri` field names. */
bool io_gltf_read_uri(io_gltf *gltf, io_field uri, io_bytes *bytes);

#endif
