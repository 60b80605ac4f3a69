#include "io/models/reader.h"

#include "io/images/image.h"
#include "io/models/convert/image.h"
#include "io/prepare.h"
#include "math/mat4.h"
#include "mesh/mesh.h"

const fr_appearance *io_reader_add_material(io_reader *reader, const fr_appearance *material, bool own_color) {
    fr_appearance *copy = io_alloc(reader->context, 1, sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *material;
    copy->own_color = own_color;
    return copy;
}

bool io_reader_add_instance(io_reader *reader, const fr_placed *instance) {
    return fr_buffer_append(&reader->instances, &reader->context->job, instance, sizeof *instance);
}

bool io_reader_add_part(io_reader *reader, io_bytes name, uint32_t *index) {
    enum { LONGEST_NAME = 1024 };
    const char *copy =
        io_printf(reader->context, "%.*s", (int)FR_MIN(name.size, LONGEST_NAME), name.size ? name.data : "");
    *index = (uint32_t)(reader->parts.size / sizeof copy);
    return copy && fr_buffer_append(&reader->parts, &reader->context->job, &copy, sizeof copy);
}

const fr_mesh *io_reader_add_mesh(io_reader *reader, fr_mesh_desc desc, void *spent) {
    desc.reused = reader->reused;
    return io_mesh_adopt(reader->context, fr_mesh_create_freeing(&reader->context->job, &desc, spent));
}

bool io_reader_paint(io_reader *reader, fr_appearance material, bool own_color, fr_placed *instance) {
    instance->world_from_model = fr_mat4_identity();
    const fr_mesh_info *info = fr_mesh_describe(instance->mesh);
    if (!info->has_uvs && (material.maps[FR_SLOT_COLOR].texture || material.maps[FR_SLOT_EMISSIVE].texture)) {
        io_warn(reader->context, "left out a texture, as the faces that use it have no UVs");
        if (material.maps[FR_SLOT_EMISSIVE].texture)
            memset(material.emissive, 0, sizeof material.emissive);
        material.maps[FR_SLOT_COLOR].texture = material.maps[FR_SLOT_EMISSIVE].texture = NULL;
    }
    if (!own_color && (info->has_colors || material.maps[FR_SLOT_COLOR].texture))
        material.color = (fr_color){1, 1, 1, material.color.a};
    if (info->translucent || material.color.a < 1)
        material.alpha_mode = FR_ALPHA_BLEND;
    instance->material = io_reader_add_material(reader, &material, own_color);
    return instance->material != NULL;
}

void io_reader_warn_of_grey(const io_reader *reader, size_t missing) {
    if (missing)
        io_warn(reader->context, "%zu of the model's colours are missing or not finite, and were drawn grey",
                missing);
}

static bool make_stand_in(fr_job *job, fr_image *image) {
    *image = (fr_image){1, 1, fr_alloc(job, 1, 4)};
    if (image->pixels)
        memset(image->pixels, 255, 4);
    return image->pixels != NULL;
}

bool io_reader_image(io_reader *reader, io_bytes file, io_bytes name, fr_image *image) {
    io_context *context = reader->context;
    if (io_image_needs_converter(reader, file) ? io_image_convert(reader, file, image)
        : reader->describe_only ? io_image_verify(context, file) && make_stand_in(&context->job, image)
                                : io_image_read(context, file, IO_IMAGE_AS_STORED, image))
        return true;
    *image = (fr_image){0};
    fr_error *error = &context->job.error;
    if (error->code != IO_UNREADABLE && error->code != IO_UNSUPPORTED_FORMAT)
        return false;
    io_warn(context, "left out the texture \"%.*s\": %s", IO_SHOWN(name), error->message);
    io_clear_error(context);
    return true;
}

static bool decode_texture(io_reader *reader, io_bytes file, io_bytes name, fr_texture_kind kind,
                           const fr_texture **texture) {
    fr_image image;
    if (!io_reader_image(reader, file, name, &image))
        return false;
    *texture = image.pixels ? io_texture_create(reader->context, &image, kind) : NULL;
    bool ok = *texture || !image.pixels;
    fr_free(image.pixels);
    return ok;
}

const fr_texture **io_reader_texture_place(io_reader *reader, io_bytes key, bool *is_new) {
    void **slot = io_map_slot(&reader->textures, &reader->scratch, &reader->context->job, key);
    *is_new = slot && !*slot;
    if (*is_new)
        *slot = io_reader_alloc(reader, 1, sizeof(const fr_texture *));
    return slot ? *slot : NULL;
}

bool io_reader_texture(io_reader *reader, io_bytes image, io_bytes name, fr_texture_kind kind,
                       const fr_texture **texture) {
    uintptr_t key[] = {(uintptr_t)image.data, image.size, kind};
    bool is_new;
    const fr_texture **made =
        io_reader_texture_place(reader, (io_bytes){(const char *)key, sizeof key}, &is_new);
    if (!made || (is_new && !decode_texture(reader, image, name, kind, made)))
        return false;
    *texture = *made;
    return true;
}

const io_file *io_reader_find_texture(const io_reader *reader, io_bytes referrer, io_bytes name) {
    const io_file *file = io_reader_find(reader, referrer, name);
    if (!file)
        io_warn(reader->context, "the texture \"%.*s\" is missing; send it with the model, in a ZIP or a form",
                IO_SHOWN(name));
    return file;
}

bool io_reader_side_texture(io_reader *reader, io_bytes referrer, io_bytes name, fr_texture_kind kind,
                            const fr_texture **texture) {
    const io_file *file = io_reader_find_texture(reader, referrer, name);
    *texture = NULL;
    return !file || io_reader_texture(reader, file->content, name, kind, texture);
}
