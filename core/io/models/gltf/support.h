/* Which versions and extensions of glTF are read. */
#ifndef IO_MODELS_GLTF_SUPPORT_H
#define IO_MODELS_GLTF_SUPPORT_H

#include "io/models/gltf/document.h"

/* Fails with IO_UNSUPPORTED_FORMAT for another version, or for a required extension that is not read. */
bool io_gltf_check_support(io_gltf *gltf);

#endif
