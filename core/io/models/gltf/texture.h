/* A material's reference to a texture: the image, its sampler, and KHR_texture_transform. */
#ifndef IO_MODELS_GLTF_TEXTURE_H
#define IO_MODELS_GLTF_TEXTURE_H

#include "io/models/gltf/document.h"

/* Sets map->uv_set to the n of TEXCOORD_n, which may be FR_UV_SETS or more. An absent field gives no texture,
 * and so does a fault, with a warning. */
bool io_gltf_read_map(io_gltf *gltf, io_field info, fr_texture_kind kind, fr_map *map);

#endif
