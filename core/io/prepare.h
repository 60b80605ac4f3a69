/* Meshes and textures that end with a context's arena. */
#ifndef IO_PREPARE_H
#define IO_PREPARE_H

#include "frusta/material.h"
#include "frusta/mesh.h"
#include "io/context.h"

/* Takes a new mesh, or the NULL of a failure. Warns of the primitives that were dropped and the attributes that
 * were repaired. */
const fr_mesh *io_mesh_adopt(io_context *context, fr_mesh *mesh);

static inline const fr_mesh *io_mesh_create(io_context *context, const fr_mesh_desc *desc) {
    return io_mesh_adopt(context, fr_mesh_create(&context->job, desc));
}

const fr_texture *io_texture_create(io_context *context, const fr_image *image, fr_texture_kind kind);

#endif
