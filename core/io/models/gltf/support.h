/* Which versions and extensions of glTF are read. */
#ifndef IO_MODELS_GLTF_SUPPORT_H
#define IO_MODELS_GLTF_SUPPORT_H

#include "io/models/gltf/document.h"

/* Fails with API_UNSUPPORTED_FORMAT for another version, or for a required extension that is not read. */
bool api_gltf_check_support(api_gltf *gltf);

/* The same failure for a field that cannot be read without the named extension. */
bool api_gltf_refuse_extension(api_field field, const char *name);

#endif
