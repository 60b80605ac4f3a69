#include "scene/appearance.h"

#include <assert.h>
#include <float.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"

#define GREY 0.60382734F /* 0xcc in linear light */
#define AT(member) offsetof(fr_appearance, member)

const fr_appearance fr_default_appearance = {.color = {GREY, GREY, GREY, 1},
                                             .roughness = 0.6F,
                                             .emissive_strength = 1,
                                             .normal_scale = 1,
                                             .occlusion_strength = 1,
                                             .alpha_cutoff = 0.5F,
                                             .double_sided = true,
                                             .edge_color = {0, 0, 0, 1},
                                             .line_width = 1,
                                             .point_size = 1,
                                             .ior = 1.5F,
                                             .attenuation_color = {1, 1, 1},
                                             .attenuation_distance = FLT_MAX,
                                             .specular = 1,
                                             .specular_color = {1, 1, 1},
                                             .glossiness = 1,
                                             .clearcoat_normal_scale = 1};

const fr_slot_kind fr_slots[FR_SLOT_COUNT] = {
    [FR_SLOT_COLOR] = {"texture", FR_TEXTURE_COLOR},
    [FR_SLOT_EMISSIVE] = {"emissive_texture", FR_TEXTURE_COLOR},
    [FR_SLOT_NORMAL] = {"normal_texture", FR_TEXTURE_DATA},
    [FR_SLOT_METALLIC_ROUGHNESS] = {"metallic_roughness_texture", FR_TEXTURE_DATA},
    [FR_SLOT_OCCLUSION] = {"occlusion_texture", FR_TEXTURE_DATA},
    [FR_SLOT_TRANSMISSION] = {"transmission_texture", FR_TEXTURE_DATA},
    [FR_SLOT_SPECULAR] = {"specular_texture", FR_TEXTURE_DATA},
    [FR_SLOT_SPECULAR_COLOR] = {"specular_color_texture", FR_TEXTURE_COLOR},
    [FR_SLOT_SPECULAR_GLOSSINESS] = {"specular_glossiness_texture", FR_TEXTURE_COLOR},
    [FR_SLOT_CLEARCOAT] = {"clearcoat_texture", FR_TEXTURE_DATA},
    [FR_SLOT_CLEARCOAT_ROUGHNESS] = {"clearcoat_roughness_texture", FR_TEXTURE_DATA},
    [FR_SLOT_CLEARCOAT_NORMAL] = {"clearcoat_normal_texture", FR_TEXTURE_DATA},
    [FR_SLOT_SHEEN_COLOR] = {"sheen_color_texture", FR_TEXTURE_COLOR},
    [FR_SLOT_SHEEN_ROUGHNESS] = {"sheen_roughness_texture", FR_TEXTURE_DATA},
};

const fr_property fr_properties[] = {
    {"color", FR_PROPERTY_RGBA, AT(color), 0, 1, false},
    {"metallic", FR_PROPERTY_NUMBER, AT(metallic), 0, 1, false},
    {"roughness", FR_PROPERTY_NUMBER, AT(roughness), 0, 1, false},
    {"emissive", FR_PROPERTY_RGB, AT(emissive), 0, 1e6, false},
    {"double_sided", FR_PROPERTY_SWITCH, AT(double_sided), 0, 1, false},
    {"wireframe", FR_PROPERTY_SWITCH, AT(wireframe), 0, 1, false},
    {"line_width", FR_PROPERTY_POSITIVE, AT(line_width), 0, FR_MAX_PEN_SIZE, false},
    {"point_size", FR_PROPERTY_POSITIVE, AT(point_size), 0, FR_MAX_PEN_SIZE, false},
    {"alpha_cutoff", FR_PROPERTY_NUMBER, AT(alpha_cutoff), 0, 1, false},
    {"emissive_strength", FR_PROPERTY_NUMBER, AT(emissive_strength), 0, 1e6, false},
    {"transmission", FR_PROPERTY_NUMBER, AT(transmission), 0, 1, false},
    {"ior", FR_PROPERTY_NUMBER, AT(ior), 1, 1000, false},
    {"thickness", FR_PROPERTY_NUMBER, AT(thickness), 0, 1e30, false},
    {"attenuation_color", FR_PROPERTY_RGB, AT(attenuation_color), 0, 1, false},
    {"attenuation_distance", FR_PROPERTY_POSITIVE, AT(attenuation_distance), 0, 1e30, false},
    {"specular", FR_PROPERTY_NUMBER, AT(specular), 0, 1, false},
    {"specular_color", FR_PROPERTY_RGB, AT(specular_color), 0, 1e6, false},
    {"clearcoat", FR_PROPERTY_NUMBER, AT(clearcoat), 0, 1, false},
    {"clearcoat_roughness", FR_PROPERTY_NUMBER, AT(clearcoat_roughness), 0, 1, false},
    {"sheen_color", FR_PROPERTY_RGB, AT(sheen_color), 0, 1, false},
    {"sheen_roughness", FR_PROPERTY_NUMBER, AT(sheen_roughness), 0, 1, false},
    {"clearcoat_normal_scale", FR_PROPERTY_NUMBER, AT(clearcoat_normal_scale), -1e6, 1e6, true},
    {"glossiness", FR_PROPERTY_NUMBER, AT(glossiness), 0, 1, true},
    {"unlit", FR_PROPERTY_SWITCH, AT(unlit), 0, 1, true},
    {"edges", FR_PROPERTY_SWITCH, AT(edges), 0, 1, true},
    {"edge_color", FR_PROPERTY_RGBA, AT(edge_color), 0, 1, true},
    {"normal_scale", FR_PROPERTY_NUMBER, AT(normal_scale), -1e6, 1e6, true},
    {"occlusion_strength", FR_PROPERTY_NUMBER, AT(occlusion_strength), 0, 1, true},
    {0},
};

static_assert(FR_COUNT(fr_properties) <= FR_MAX_PROPERTIES, "a word has a bit for each property");

static size_t numbers_in(const fr_property *property) {
    return property->type == FR_PROPERTY_RGBA ? 4 : property->type == FR_PROPERTY_RGB ? 3 : 1;
}

size_t fr_property_size(const fr_property *property) {
    return property->type == FR_PROPERTY_SWITCH ? sizeof(bool) : numbers_in(property) * sizeof(float);
}

fr_appearance *fr_appearance_create(fr_job *job) {
    fr_appearance *appearance = fr_alloc(job, 1, sizeof *appearance);
    if (appearance)
        *appearance = fr_default_appearance;
    return appearance;
}

void fr_appearance_destroy(fr_appearance *appearance) {
    fr_free(appearance);
}

static bool set(fr_job *job, fr_appearance *appearance, const char *name, const float *values, bool is_color) {
    const fr_property *property = fr_properties;
    while (property->name && strcmp(property->name, name) != 0)
        property++;
    if (!property->name)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "an appearance has no property `%.80s`", name);
    if (is_color != (numbers_in(property) > 1))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "`%s` is set by %s", name,
                       is_color ? "fr_appearance_set" : "fr_appearance_set_color");
    bool positive = property->type == FR_PROPERTY_POSITIVE;
    float least = positive ? FLT_MIN : (float)property->least;
    for (size_t i = 0; i < numbers_in(property); i++)
        if (!(values[i] >= least && values[i] <= (float)property->most))
            return fr_fail(job, FR_INVALID_VALUE, NULL, "`%s` has the value %g; it must be %s %g and %s%g",
                           name, values[i], positive ? "above" : "between", property->least,
                           positive ? "at most " : "", property->most);
    bool on = values[0] != 0;
    memcpy((char *)appearance + property->offset,
           property->type == FR_PROPERTY_SWITCH ? (const void *)&on : values, fr_property_size(property));
    return true;
}

bool fr_appearance_set(fr_job *job, fr_appearance *appearance, const char *name, double value) {
    return set(job, appearance, name, (const float[4]){(float)value}, false);
}

bool fr_appearance_set_color(fr_job *job, fr_appearance *appearance, const char *name, fr_color color) {
    return set(job, appearance, name, (const float[4]){color.r, color.g, color.b, color.a}, true);
}

bool fr_appearance_set_map(fr_job *job, fr_appearance *appearance, const char *name, const fr_map *map) {
    if (map->uv_set < 0 || map->uv_set >= FR_UV_SETS)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "the UV set is %d; it must be 0 to %d", map->uv_set,
                       FR_UV_SETS - 1);
    for (int slot = 0; slot < FR_SLOT_COUNT; slot++)
        if (strcmp(fr_slots[slot].name, name) == 0) {
            appearance->maps[slot] = *map;
            return true;
        }
    return fr_fail(job, FR_INVALID_VALUE, NULL, "an appearance has no texture `%.80s`", name);
}

void fr_appearance_set_alpha_mode(fr_appearance *appearance, fr_alpha_mode mode) {
    appearance->alpha_mode = mode;
}
