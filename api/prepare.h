/* Meshes and textures that end with a context's arena. */
#ifndef API_PREPARE_H
#define API_PREPARE_H

#include "context.h"

/* Warns of the primitives that it dropped and the attributes that it repaired. */
const fr_mesh *api_mesh_create(api_context *context, const fr_mesh_desc *desc);
const fr_texture *api_texture_create(api_context *context, const fr_image *image, fr_texture_kind kind);

#endif
