#include "io/models/reader.h"

#include "io/images/image.h"
#include "io/prepare.h"
#include "math/mat4.h"
#include "scene/mesh.h"

const fr_material *api_reader_add_material(api_reader *reader, const fr_material *material, bool own_color) {
    api_model_material *copy = api_alloc(reader->context, 1, sizeof *copy);
    if (!copy)
        return NULL;
    *copy = (api_model_material){*material, own_color};
    return &copy->material;
}

bool api_reader_add_instance(api_reader *reader, const fr_instance *instance) {
    return fr_buffer_append(&reader->instances, &reader->context->job, instance, sizeof *instance);
}

const fr_mesh *api_reader_add_mesh(api_reader *reader, fr_mesh_desc desc, void *spent) {
    desc.reused = reader->reused;
    return api_mesh_adopt(reader->context, fr_mesh_create_freeing(&reader->context->job, &desc, spent));
}

bool api_reader_paint(api_reader *reader, fr_material material, bool own_color, fr_instance *instance) {
    instance->world_from_model = fr_mat4_identity();
    const fr_mesh_info *info = fr_mesh_describe(instance->mesh);
    if (!info->has_uvs && (material.color_map.texture || material.emissive_map.texture)) {
        api_warn(reader->context, "left out a texture, as the faces that use it have no UVs");
        if (material.emissive_map.texture)
            memset(material.emissive, 0, sizeof material.emissive);
        material.color_map.texture = material.emissive_map.texture = NULL;
    }
    if (!own_color && (info->has_colors || material.color_map.texture))
        material.color = (fr_color){1, 1, 1, material.color.a};
    if (info->translucent || material.color.a < 1)
        material.alpha_mode = FR_ALPHA_BLEND;
    instance->material = api_reader_add_material(reader, &material, own_color);
    return instance->material != NULL;
}

static bool make_stand_in(fr_job *job, fr_image *image) {
    *image = (fr_image){1, 1, fr_alloc(job, 1, 4)};
    if (image->pixels)
        memset(image->pixels, 255, 4);
    return image->pixels != NULL;
}

bool api_reader_image(api_reader *reader, api_bytes file, api_bytes name, fr_image *image) {
    api_context *context = reader->context;
    if (reader->describe_only ? api_image_verify(context, file) && make_stand_in(&context->job, image)
                              : api_image_read(context, file, API_IMAGE_AS_STORED, image))
        return true;
    *image = (fr_image){0};
    fr_error *error = &context->job.error;
    if (error->code != API_UNREADABLE && error->code != API_UNSUPPORTED_FORMAT)
        return false;
    api_warn(context, "left out the texture \"%.*s\": %s", API_SHOWN(name), error->message);
    api_clear_error(context);
    return true;
}

static bool decode_texture(api_reader *reader, api_bytes file, api_bytes name, fr_texture_kind kind,
                           const fr_texture **texture) {
    fr_image image;
    if (!api_reader_image(reader, file, name, &image))
        return false;
    *texture = image.pixels ? api_texture_create(reader->context, &image, kind) : NULL;
    bool ok = *texture || !image.pixels;
    fr_free(image.pixels);
    return ok;
}

bool api_reader_texture(api_reader *reader, api_bytes image, api_bytes name, fr_texture_kind kind,
                        const fr_texture **texture) {
    uintptr_t key[] = {(uintptr_t)image.data, image.size, kind};
    void **slot = api_map_slot(&reader->textures, &reader->scratch, &reader->context->job,
                               (api_bytes){(const char *)key, sizeof key});
    if (!slot)
        return false;
    const fr_texture **made = *slot;
    if (!made) {
        made = api_reader_alloc(reader, 1, sizeof(const fr_texture *));
        if (!made || !decode_texture(reader, image, name, kind, made))
            return false;
        *slot = made;
    }
    *texture = *made;
    return true;
}

const api_file *api_reader_find_texture(const api_reader *reader, api_bytes referrer, api_bytes name) {
    const api_file *file = api_reader_find(reader, referrer, name);
    if (!file)
        api_warn(reader->context, "the texture \"%.*s\" is missing; send it with the model, in a ZIP or a form",
                 API_SHOWN(name));
    return file;
}

bool api_reader_side_texture(api_reader *reader, api_bytes referrer, api_bytes name, fr_texture_kind kind,
                             const fr_texture **texture) {
    const api_file *file = api_reader_find_texture(reader, referrer, name);
    *texture = NULL;
    return !file || api_reader_texture(reader, file->content, name, kind, texture);
}
