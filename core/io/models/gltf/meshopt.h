/* EXT_meshopt_compression. */
#ifndef IO_MODELS_GLTF_MESHOPT_H
#define IO_MODELS_GLTF_MESHOPT_H

#include "io/models/gltf/document.h"

/* Decodes `packed` into scratch memory, as the extension's object on a buffer view describes it. */
bool io_gltf_decompress(io_gltf *gltf, io_field compression, io_bytes packed, io_bytes *bytes);

#endif
