#include "io/prepare.h"

static void end_mesh(void *mesh) {
    fr_mesh_destroy(mesh);
}

static void end_texture(void *texture) {
    fr_texture_destroy(texture);
}

const fr_mesh *io_mesh_adopt(io_context *context, fr_mesh *mesh) {
    if (!mesh || !fr_arena_defer(&context->arena, &context->job, end_mesh, mesh))
        return NULL;
    const fr_mesh_info *info = fr_mesh_describe(mesh);
    if (info->dropped)
        io_warn(context, "dropped %zu of a mesh's triangles, lines or points: a position is not finite",
                info->dropped);
    if (info->repaired)
        io_warn(context, "ignored a normal, colour or UV that is not finite on %zu of a mesh's vertices",
                info->repaired);
    return mesh;
}

const fr_texture *io_texture_create(io_context *context, const fr_image *image, fr_texture_kind kind) {
    fr_texture *texture = fr_texture_create(&context->job, image, kind);
    return texture && fr_arena_defer(&context->arena, &context->job, end_texture, texture) ? texture : NULL;
}
