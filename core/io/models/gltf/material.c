#include "io/models/gltf/material.h"

#include "io/json/suggest.h"
#include "io/models/gltf/texture.h"
#include "math/vec.h"

/* Far past what a picture can show, and far from where a float overflows. */
#define LARGEST_GAIN 1e6

/* A number, or an array if `count` is more than 1, clamped to a range. */
static bool read_clamped(io_gltf *gltf, io_field field, size_t count, double low, double high, float *values) {
    double read[4];
    if (!field.json)
        return true;
    if (!(count == 1 ? io_read_number(field, read) : io_read_numbers(field, count, read)))
        return io_gltf_tolerate(gltf, "a property of a material");
    for (size_t i = 0; i < count; i++)
        values[i] = (float)fr_clamp(read[i], low, high);
    return true;
}

static bool read_factor(io_gltf *gltf, io_field field, float *value) {
    return read_clamped(gltf, field, 1, 0, 1, value);
}

static bool read_color(io_gltf *gltf, io_field field, fr_color *color) {
    float rgba[4] = {1, 1, 1, 1};
    bool ok = read_clamped(gltf, field, json_array_size(field.json) == 3 ? 3 : 4, 0, 1, rgba);
    *color = (fr_color){rgba[0], rgba[1], rgba[2], rgba[3]};
    return ok;
}

/* In most formats a texture takes the place of the colour, and a converter passes on both. */
static bool read_spare_color(io_gltf *gltf, const io_field *item, fr_appearance *material) {
    io_field extras = io_member(item, "extras");
    io_field color = io_member(&extras, "colorWithoutTexture");
    return !gltf->reader->converted || !color.json || material->maps[FR_SLOT_COLOR].texture ||
           read_color(gltf, color, &material->color);
}

/* A texture that only the looks `studio` and `traced` show. */
static bool read_slot(io_gltf *gltf, io_field holder, const char *key, fr_slot slot, fr_appearance *material) {
    return material->unlit || gltf->reader->plain_only ||
           io_gltf_read_map(gltf, io_member(&holder, key), fr_slots[slot].texture_kind, &material->maps[slot]);
}

static bool read_metallic_roughness(io_gltf *gltf, io_field model, fr_appearance *material) {
    material->metallic = material->roughness = 1;
    return read_color(gltf, io_member(&model, "baseColorFactor"), &material->color) &&
           read_factor(gltf, io_member(&model, "metallicFactor"), &material->metallic) &&
           read_factor(gltf, io_member(&model, "roughnessFactor"), &material->roughness) &&
           io_gltf_read_map(gltf, io_member(&model, "baseColorTexture"), FR_TEXTURE_COLOR,
                            &material->maps[FR_SLOT_COLOR]) &&
           read_spare_color(gltf, model.parent, material) &&
           (material->unlit || io_gltf_read_map(gltf, io_member(&model, "metallicRoughnessTexture"),
                                                FR_TEXTURE_DATA, &material->maps[FR_SLOT_METALLIC_ROUGHNESS]));
}

/* This model is a dielectric with an infinite index, whose specular colour is then its f0. The plain look knows
 * neither, nor the texture: it gets the diffuse part, the glossiness where no texture multiplies it, and for a
 * surface with no diffuse colour, a metal of the specular colour. */
static bool read_specular_glossiness(io_gltf *gltf, io_field model, fr_appearance *material) {
    fr_color *color = &material->color;
    if (!read_color(gltf, io_member(&model, "diffuseFactor"), color) ||
        !io_gltf_read_map(gltf, io_member(&model, "diffuseTexture"), FR_TEXTURE_COLOR,
                          &material->maps[FR_SLOT_COLOR]))
        return false;
    fr_color specular;
    if (!read_factor(gltf, io_member(&model, "glossinessFactor"), &material->glossiness) ||
        !read_color(gltf, io_member(&model, "specularFactor"), &specular) ||
        !read_slot(gltf, model, "specularGlossinessTexture", FR_SLOT_SPECULAR_GLOSSINESS, material))
        return false;
    bool mapped = io_has(&model, "specularGlossinessTexture");
    if (mapped && !material->maps[FR_SLOT_SPECULAR_GLOSSINESS].texture)
        return true;
    material->ior = 0;
    memcpy(material->specular_color, &specular, sizeof material->specular_color);
    if (mapped)
        return true;
    material->roughness = 1 - material->glossiness;
    if (color->r + color->g + color->b == 0 && !material->maps[FR_SLOT_COLOR].texture && !material->unlit) {
        *color = (fr_color){specular.r, specular.g, specular.b, color->a};
        material->metallic = 1;
    }
    return true;
}

static bool read_emission(io_gltf *gltf, io_field item, fr_appearance *material) {
    io_field extensions;
    io_field boost = io_gltf_extension(&item, "KHR_materials_emissive_strength", &extensions);
    float strength = 1;
    if (!read_clamped(gltf, io_member(&item, "emissiveFactor"), 3, 0, LARGEST_GAIN, material->emissive) ||
        !read_clamped(gltf, io_member(&boost, "emissiveStrength"), 1, 0, LARGEST_GAIN, &strength))
        return false;
    io_field info = io_member(&item, "emissiveTexture");
    if (!io_gltf_read_map(gltf, info, FR_TEXTURE_COLOR, &material->maps[FR_SLOT_EMISSIVE]))
        return false;
    /* The factor is mostly white, and the lost texture mostly black. */
    if (info.json && !material->maps[FR_SLOT_EMISSIVE].texture)
        strength = 0;
    for (int i = 0; i < 3; i++)
        material->emissive[i] *= strength;
    return true;
}

static bool read_relief(io_gltf *gltf, io_field item, fr_appearance *material) {
    io_field normal = io_member(&item, "normalTexture");
    io_field occlusion = io_member(&item, "occlusionTexture");
    material->normal_scale = material->occlusion_strength = 1;
    return io_gltf_read_map(gltf, normal, FR_TEXTURE_DATA, &material->maps[FR_SLOT_NORMAL]) &&
           read_clamped(gltf, io_member(&normal, "scale"), 1, -LARGEST_GAIN, LARGEST_GAIN,
                        &material->normal_scale) &&
           io_gltf_read_map(gltf, occlusion, FR_TEXTURE_DATA, &material->maps[FR_SLOT_OCCLUSION]) &&
           read_factor(gltf, io_member(&occlusion, "strength"), &material->occlusion_strength);
}

/* The thickness texture is left out: it tells a rasteriser what a ray finds by itself. */
static bool read_glass(io_gltf *gltf, io_field extensions, fr_appearance *material) {
    io_field glass = io_member(&extensions, "KHR_materials_transmission");
    io_field volume = io_member(&extensions, "KHR_materials_volume");
    return read_factor(gltf, io_member(&glass, "transmissionFactor"), &material->transmission) &&
           read_slot(gltf, glass, "transmissionTexture", FR_SLOT_TRANSMISSION, material) &&
           read_clamped(gltf, io_member(&volume, "thicknessFactor"), 1, 0, 1e30, &material->thickness) &&
           read_clamped(gltf, io_member(&volume, "attenuationColor"), 3, 0, 1, material->attenuation_color) &&
           read_clamped(gltf, io_member(&volume, "attenuationDistance"), 1, 1e-30, 1e30,
                        &material->attenuation_distance);
}

static bool read_specular(io_gltf *gltf, io_field extensions, fr_appearance *material) {
    io_field index = io_member(&extensions, "KHR_materials_ior");
    io_field specular = io_member(&extensions, "KHR_materials_specular");
    if (!read_clamped(gltf, io_member(&index, "ior"), 1, 0, 1000, &material->ior))
        return false;
    material->ior = material->ior == 0 ? 0 : FR_MAX(material->ior, 1);
    return read_factor(gltf, io_member(&specular, "specularFactor"), &material->specular) &&
           read_clamped(gltf, io_member(&specular, "specularColorFactor"), 3, 0, LARGEST_GAIN,
                        material->specular_color) &&
           read_slot(gltf, specular, "specularTexture", FR_SLOT_SPECULAR, material) &&
           read_slot(gltf, specular, "specularColorTexture", FR_SLOT_SPECULAR_COLOR, material);
}

static bool read_layers(io_gltf *gltf, io_field extensions, fr_appearance *material) {
    io_field coat = io_member(&extensions, "KHR_materials_clearcoat");
    io_field relief = io_member(&coat, "clearcoatNormalTexture");
    io_field sheen = io_member(&extensions, "KHR_materials_sheen");
    return read_factor(gltf, io_member(&coat, "clearcoatFactor"), &material->clearcoat) &&
           read_factor(gltf, io_member(&coat, "clearcoatRoughnessFactor"), &material->clearcoat_roughness) &&
           read_slot(gltf, coat, "clearcoatTexture", FR_SLOT_CLEARCOAT, material) &&
           read_slot(gltf, coat, "clearcoatRoughnessTexture", FR_SLOT_CLEARCOAT_ROUGHNESS, material) &&
           read_slot(gltf, coat, "clearcoatNormalTexture", FR_SLOT_CLEARCOAT_NORMAL, material) &&
           read_clamped(gltf, io_member(&relief, "scale"), 1, -LARGEST_GAIN, LARGEST_GAIN,
                        &material->clearcoat_normal_scale) &&
           read_clamped(gltf, io_member(&sheen, "sheenColorFactor"), 3, 0, 1, material->sheen_color) &&
           read_factor(gltf, io_member(&sheen, "sheenRoughnessFactor"), &material->sheen_roughness) &&
           read_slot(gltf, sheen, "sheenColorTexture", FR_SLOT_SHEEN_COLOR, material) &&
           read_slot(gltf, sheen, "sheenRoughnessTexture", FR_SLOT_SHEEN_ROUGHNESS, material);
}

static bool read_coverage(io_gltf *gltf, io_field item, fr_appearance *material) {
    static const char *const modes[] = {
        [FR_ALPHA_OPAQUE] = "OPAQUE", [FR_ALPHA_MASK] = "MASK", [FR_ALPHA_BLEND] = "BLEND", NULL};
    int mode = FR_ALPHA_OPAQUE;
    if (!io_read_enum(io_member(&item, "alphaMode"), modes, &mode) &&
        !io_gltf_tolerate(gltf, "a property of a material"))
        return false;
    material->alpha_mode = (fr_alpha_mode)mode;
    material->double_sided = io_member(&item, "doubleSided").json == json_true();
    return read_clamped(gltf, io_member(&item, "alphaCutoff"), 1, 0, LARGEST_GAIN, &material->alpha_cutoff);
}

/* Notes what the warnings about looks need. */
static void note_extensions(const io_gltf *gltf, io_field extensions, fr_appearance *material) {
    static const char *const shown[] = {"KHR_materials_transmission",
                                        "KHR_materials_volume",
                                        "KHR_materials_ior",
                                        "KHR_materials_specular",
                                        "KHR_materials_clearcoat",
                                        "KHR_materials_sheen",
                                        NULL};
    static const char *const ignored[] = {"KHR_materials_anisotropy", "KHR_materials_diffuse_transmission",
                                          "KHR_materials_dispersion", "KHR_materials_iridescence",
                                          "KHR_materials_subsurface", "KHR_materials_volume_scatter"};
    for (size_t i = 0; i < FR_COUNT(ignored); i++)
        if (io_has(&extensions, ignored[i]))
            material->ignored_extension = ignored[i];
    json_t *required = io_member(&gltf->root, "extensionsRequired").json;
    for (size_t i = 0; extensions.json && i < FR_MIN(json_array_size(required), 64); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        material->needs_look |= io_find_name(name, shown) >= 0 && io_has(&extensions, name);
    }
}

/* Renumbers the maps' UV sets, so that a mesh holds only those in use. The first stays TEXCOORD_0, for a
 * texture that a request lays over the model. */
static void assign_uv_sets(io_gltf *gltf, fr_appearance *material, io_gltf_material *result) {
    for (int i = 0; i < FR_SLOT_COUNT; i++) {
        fr_map *map = &material->maps[i];
        int slot = 0;
        while (map->texture && slot < result->uv_set_count && result->uv_sets[slot] != map->uv_set)
            slot++;
        if (slot == FR_UV_SETS) {
            io_warn(gltf->reader->context, "glTF: ignored a texture: its material uses too many UV sets");
            *map = (fr_map){0};
            continue;
        }
        if (slot == result->uv_set_count)
            result->uv_sets[result->uv_set_count++] = map->uv_set;
        map->uv_set = slot;
    }
}

static bool make_material(io_gltf *gltf, io_field item, void *made) {
    io_gltf_material *result = made;
    fr_appearance material = fr_default_appearance;
    io_field extensions = io_member(&item, "extensions");
    io_field glossy = io_member(&extensions, "KHR_materials_pbrSpecularGlossiness");
    material.unlit = io_has(&extensions, "KHR_materials_unlit");
    if (!(glossy.json && !gltf->reader->labels
              ? read_specular_glossiness(gltf, glossy, &material)
              : read_metallic_roughness(gltf, io_member(&item, "pbrMetallicRoughness"), &material)) ||
        !read_coverage(gltf, item, &material))
        return false;
    if (!material.unlit &&
        (!read_emission(gltf, item, &material) || !read_relief(gltf, item, &material) ||
         !read_glass(gltf, extensions, &material) || !read_specular(gltf, extensions, &material) ||
         !read_layers(gltf, extensions, &material)))
        return false;
    note_extensions(gltf, extensions, &material);
    result->uv_set_count = 1;
    assign_uv_sets(gltf, &material, result);
    result->material = io_reader_add_material(gltf->reader, &material, true);
    return result->material;
}

bool io_gltf_material_at(io_gltf *gltf, io_field reference, const io_gltf_material **material) {
    *material = NULL;
    if (!reference.json)
        return true;
    *material = io_gltf_resolve(gltf, reference, IO_GLTF_MATERIALS, sizeof **material, make_material);
    return *material || io_gltf_tolerate(gltf, "a material");
}

const fr_appearance *io_gltf_share_uv_sets(io_gltf *gltf, const io_gltf_material *material,
                                           io_gltf_material *sets) {
    fr_appearance renumbered = *material->material;
    for (fr_map *map = renumbered.maps; map < renumbered.maps + FR_SLOT_COUNT; map++)
        map->uv_set = material->uv_sets[map->uv_set];
    assign_uv_sets(gltf, &renumbered, sets);
    for (int i = 0; i < FR_SLOT_COUNT; i++) {
        const fr_map *own = &material->material->maps[i];
        if (renumbered.maps[i].texture != own->texture || renumbered.maps[i].uv_set != own->uv_set)
            return io_reader_add_material(gltf->reader, &renumbered, true);
    }
    return material->material;
}

/* glTF's own default is a rough white metal, which hides its shape on a white page. */
static const fr_appearance *add_default(io_gltf *gltf, bool colored) {
    fr_appearance material = fr_default_appearance;
    material.double_sided = gltf->reader->converted;
    if (colored || gltf->reader->labels)
        material.color = (fr_color){1, 1, 1, 1};
    return io_reader_add_material(gltf->reader, &material, false);
}

const fr_appearance *io_gltf_fit_material(io_gltf *gltf, const io_gltf_material *material,
                                          const fr_mesh_desc *mesh) {
    if (!material)
        return add_default(gltf, mesh->colors);
    fr_appearance fitted = *material->material;
    bool changed = false;
    for (int i = 0; i < FR_SLOT_COUNT; i++) {
        fr_map *map = &fitted.maps[i];
        if (!map->texture || mesh->uvs[map->uv_set])
            continue;
        io_warn(gltf->reader->context, "glTF: ignored a texture on a mesh that lacks its UVs, TEXCOORD_%d",
                material->uv_sets[map->uv_set]);
        if (map == &fitted.maps[FR_SLOT_EMISSIVE])
            memset(fitted.emissive, 0, sizeof fitted.emissive);
        *map = (fr_map){0};
        changed = true;
    }
    return changed ? io_reader_add_material(gltf->reader, &fitted, true) : material->material;
}
