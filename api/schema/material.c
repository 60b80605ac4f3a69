#include "schema/material.h"

#include "scene/texture.h"
#include "schema/color.h"

static const char *const material_keys[] = {
    "color",     "shading", "metallic",   "roughness",  "emissive",   "texture",      "filter",  "double_sided",
    "wireframe", "edges",   "line_width", "point_size", "alpha_mode", "alpha_cutoff", "opacity", NULL};

/* In the order of the keys. */
enum {
    COLOR,
    SHADING,
    METALLIC,
    ROUGHNESS,
    EMISSIVE,
    TEXTURE,
    FILTER,
    DOUBLE_SIDED,
    WIREFRAME,
    EDGES,
    LINE_WIDTH,
    POINT_SIZE,
    ALPHA_MODE,
    ALPHA_CUTOFF,
    OPACITY,
    OBJECT_OPACITY /* no key of a material */
};

static const char *const shading_names[] = {"pbr", "unlit", NULL};
static const char *const texture_filter_names[] = {"linear", "nearest", NULL};
static const char *const alpha_mode_names[] = {"opaque", "mask", "blend", NULL};

static bool read_fraction(io_field field, float *value) {
    double read = 0;
    bool ok = io_read_between(field, 0, 1, &read);
    *value = (float)read;
    return ok;
}

static bool read_pen_size(io_field field, float *value) {
    double read = 0;
    bool ok = io_read_positive(field, &read) && io_read_between(field, 0, FR_MAX_PEN_SIZE, &read);
    *value = (float)read;
    return ok;
}

static bool read_emissive(io_field field, float emissive[3]) {
    fr_color color = {0};
    bool ok = api_read_color(field, &color);
    emissive[0] = color.r;
    emissive[1] = color.g;
    emissive[2] = color.b;
    return ok;
}

static bool read_texture(api_call *call, io_field field, const fr_texture **texture) {
    io_bytes source = {0};
    if (!io_read_string(field, &source))
        return false;
    *texture = api_source_texture(&call->context, &call->sources, source);
    return *texture || io_blame(field);
}

/* A colour, or true for black, or false for none. */
static bool read_edges(io_field field, fr_material *values) {
    values->edges = !json_is_false(field.json);
    values->edge_color = (fr_color){0, 0, 0, 1};
    return json_is_boolean(field.json) || api_read_color(field, &values->edge_color);
}

static bool read_value(api_call *call, io_field field, int key, api_material_override *override) {
    fr_material *values = &override->values;
    int name = 0;
    bool ok;
    switch (key) {
    case COLOR:
        return api_read_color(field, &values->color);
    case SHADING:
        ok = io_read_enum(field, shading_names, &name);
        values->unlit = name != 0;
        return ok;
    case METALLIC:
        return read_fraction(field, &values->metallic);
    case ROUGHNESS:
        return read_fraction(field, &values->roughness);
    case EMISSIVE:
        return read_emissive(field, values->emissive);
    case TEXTURE:
        return read_texture(call, field, &values->color_map.texture);
    case FILTER:
        ok = io_read_enum(field, texture_filter_names, &name);
        values->color_map.filter = name;
        return ok;
    case DOUBLE_SIDED:
        return io_read_bool(field, &values->double_sided);
    case WIREFRAME:
        return io_read_bool(field, &values->wireframe);
    case EDGES:
        return read_edges(field, values);
    case LINE_WIDTH:
        return read_pen_size(field, &values->line_width);
    case POINT_SIZE:
        return read_pen_size(field, &values->point_size);
    case ALPHA_MODE:
        ok = io_read_enum(field, alpha_mode_names, &name);
        values->alpha_mode = name;
        return ok;
    case OPACITY:
        return read_fraction(field, &override->opacity);
    default:
        return read_fraction(field, &values->alpha_cutoff);
    }
}

bool api_read_material_fields(api_call *call, io_field object, api_material_override *override) {
    for (int key = 0; object.json && material_keys[key]; key++) {
        io_field field = io_member(&object, material_keys[key]);
        if (field.json && !read_value(call, field, key, override))
            return false;
        override->given |= (unsigned)(field.json != NULL) << key;
    }
    return true;
}

bool api_read_material(api_call *call, io_field field, api_material_override *override) {
    return io_read_object(field, material_keys) && api_read_material_fields(call, field, override);
}

static bool gives(const api_material_override *override, int key) {
    return override->given >> key & 1;
}

void api_material_override_default_color(api_material_override *override, fr_color color) {
    if (!gives(override, COLOR))
        override->values.color = color;
    override->given |= 1U << COLOR;
}

void api_material_override_default_point_size(api_material_override *override, float size) {
    if (!gives(override, POINT_SIZE))
        override->values.point_size = size;
    override->given |= 1U << POINT_SIZE;
}

static float object_opacity(const api_material_override *override) {
    return gives(override, OBJECT_OPACITY) ? override->object_opacity : 1;
}

bool api_read_object_opacity(io_field field, api_material_override *override) {
    float opacity;
    if (!field.json || !read_fraction(field, &opacity))
        return !field.json;
    override->object_opacity = opacity * object_opacity(override);
    override->given |= 1U << OBJECT_OPACITY;
    return true;
}

static void apply_opacity(const api_material_override *override, fr_material *material) {
    float opacity = object_opacity(override) * (gives(override, OPACITY) ? override->opacity : 1);
    if (opacity == 1)
        return;
    /* An opaque material may hold an alpha that does not count. */
    material->color.a = opacity * (material->alpha_mode == FR_ALPHA_OPAQUE ? 1 : material->color.a);
    material->alpha_mode = FR_ALPHA_BLEND;
}

static void apply_color(const api_material_override *override, bool own_color, fr_material *material) {
    const fr_material *values = &override->values;
    if (gives(override, TEXTURE)) {
        material->color_map = (fr_map){.texture = values->color_map.texture};
        if (!own_color)
            material->color = (fr_color){1, 1, 1, material->color.a};
    }
    if (gives(override, COLOR))
        material->color = values->color;
    if ((gives(override, COLOR) && values->color.a < 1) ||
        (gives(override, TEXTURE) && values->color_map.texture->translucent))
        material->alpha_mode = FR_ALPHA_BLEND;
    apply_opacity(override, material);
    if (gives(override, ALPHA_CUTOFF)) {
        material->alpha_mode = FR_ALPHA_MASK;
        material->alpha_cutoff = values->alpha_cutoff;
    }
    if (gives(override, ALPHA_MODE))
        material->alpha_mode = values->alpha_mode;
}

void api_material_override_apply(const api_material_override *override, bool own_color, fr_material *material) {
    const fr_material *values = &override->values;
    apply_color(override, own_color, material);
    if (gives(override, SHADING))
        material->unlit = values->unlit;
    if (gives(override, METALLIC))
        material->metallic = values->metallic;
    if (gives(override, ROUGHNESS))
        material->roughness = values->roughness;
    if (gives(override, EMISSIVE))
        memcpy(material->emissive, values->emissive, sizeof values->emissive);
    if (gives(override, FILTER))
        material->color_map.filter = material->metallic_roughness_map.filter = material->normal_map.filter =
            material->occlusion_map.filter = material->emissive_map.filter = values->color_map.filter;
    if (gives(override, DOUBLE_SIDED))
        material->double_sided = values->double_sided;
    if (gives(override, WIREFRAME))
        material->wireframe = values->wireframe;
    if (gives(override, EDGES)) {
        material->edges = values->edges;
        material->edge_color = values->edge_color;
    }
    if (gives(override, LINE_WIDTH))
        material->line_width = values->line_width;
    if (gives(override, POINT_SIZE))
        material->point_size = values->point_size;
}
