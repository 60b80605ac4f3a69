/* EXT_meshopt_compression. */
#ifndef IO_MODELS_GLTF_MESHOPT_H
#define IO_MODELS_GLTF_MESHOPT_H

#include "io/models/gltf/document.h"

/* Decodes `packed` into scratch memory, as the extension's object on a buffer view describes it. */
bool api_gltf_decompress(api_gltf *gltf, api_field compression, api_bytes packed, api_bytes *bytes);

#endif
