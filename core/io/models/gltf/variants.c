#include "io/models/gltf/variants.h"

bool io_gltf_name_variants(io_gltf *gltf) {
    io_field extensions;
    io_field extension = io_gltf_extension(&gltf->root, "KHR_materials_variants", &extensions);
    io_field list = io_member(&extension, "variants");
    size_t count = json_array_size(list.json);
    io_context *context = gltf->reader->context;
    const char **names = count ? io_zeroed(context, count, sizeof *names) : NULL;
    for (size_t i = 0; names && i < count; i++) {
        const char *name = json_string_value(json_object_get(json_array_get(list.json, i), "name"));
        names[i] = name && name[0] ? io_printf(context, "%.1024s", name) : io_printf(context, "variant %zu", i);
        if (!names[i] || !fr_job_check_at(gltf->job, i))
            return false;
    }
    gltf->reader->model->variants = names;
    gltf->reader->model->variant_count = count;
    return names || !count;
}

static bool is_bumpy(const fr_appearance *material) {
    return material->maps[FR_SLOT_NORMAL].texture || material->maps[FR_SLOT_CLEARCOAT_NORMAL].texture;
}

static bool read_mapping(io_gltf *gltf, io_field mapping, io_gltf_material_choices *choices) {
    const io_gltf_material *given;
    if (!io_gltf_material_at(gltf, io_member(&mapping, "material"), &given))
        return false;
    if (!given)
        return true;
    const fr_appearance *material = io_gltf_share_uv_sets(gltf, given, &choices->sets);
    if (!material)
        return false;
    choices->needs_tangents |= is_bumpy(material);
    io_field indices = io_member(&mapping, "variants");
    for (size_t i = 0; i < json_array_size(indices.json); i++) {
        int64_t index = -1;
        if (!io_read_integer(io_item(&indices, i), 0, (int64_t)gltf->reader->model->variant_count - 1, &index))
            return io_gltf_tolerate(gltf, "a variant's material");
        if (index >= 0)
            choices->variants->items[choices->variants->count++] =
                (struct fr_variant){(uint32_t)index, material};
    }
    return true;
}

bool io_gltf_read_choices(io_gltf *gltf, io_field primitive, io_gltf_material_choices *choices) {
    *choices = (io_gltf_material_choices){.sets.uv_set_count = 1};
    if (!io_gltf_material_at(gltf, io_member(&primitive, "material"), &choices->own))
        return false;
    if (choices->own) {
        choices->sets = *choices->own;
        choices->needs_tangents = is_bumpy(choices->own->material);
    }
    io_field extensions;
    io_field extension = io_gltf_extension(&primitive, "KHR_materials_variants", &extensions);
    io_field mappings = io_member(&extension, "mappings");
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(mappings.json); i++)
        count += json_array_size(json_object_get(json_array_get(mappings.json, i), "variants"));
    if (!count || gltf->reader->plain_only || !gltf->reader->model->variant_count)
        return true;
    choices->variants =
        io_zeroed(gltf->reader->context, 1, sizeof(fr_variants) + count * sizeof(struct fr_variant));
    for (size_t i = 0; choices->variants && i < json_array_size(mappings.json); i++)
        if (!fr_job_check_at(gltf->job, i) || !read_mapping(gltf, io_item(&mappings, i), choices))
            return false;
    return choices->variants != NULL;
}

bool io_gltf_assign_materials(io_gltf *gltf, const io_gltf_material_choices *choices, const fr_mesh_desc *mesh,
                              fr_placed *instance) {
    io_gltf_material each = choices->sets;
    for (size_t i = 0; choices->variants && i < choices->variants->count; i++) {
        each.material = choices->variants->items[i].material;
        if (!(choices->variants->items[i].material = io_gltf_fit_material(gltf, &each, mesh)))
            return false;
    }
    instance->variants = choices->variants;
    return (instance->material = io_gltf_fit_material(gltf, choices->own, mesh)) != NULL;
}
