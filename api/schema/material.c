#include "schema/material.h"

#include "scene/texture.h"
#include "schema/color.h"

/* The keys that are not simply a row of fr_properties. */
static const char *const other_material_keys[] = {"shading",    "texture", "filter", "edges",
                                                  "alpha_mode", "opacity", NULL};

/* In the order of those keys. */
enum { SHADING, TEXTURE, FILTER, EDGES, ALPHA_MODE, OPACITY, OBJECT_OPACITY /* no key of a material */ };

static const char *const shading_names[] = {"pbr", "unlit", NULL};
static const char *const texture_filter_names[] = {"linear", "nearest", NULL};
static const char *const alpha_mode_names[] = {"opaque", "mask", "blend", NULL};

static bool read_fraction(io_field field, float *value) {
    double read = 0;
    bool ok = io_read_between(field, 0, 1, &read);
    *value = (float)read;
    return ok;
}

static bool read_property(io_field field, const fr_property *property, fr_appearance *values) {
    void *member = (char *)values + property->offset;
    if (property->type == FR_PROPERTY_SWITCH)
        return io_read_bool(field, member);
    if (property->type == FR_PROPERTY_RGB || property->type == FR_PROPERTY_RGBA) {
        fr_color color = {0};
        bool ok = api_read_color(field, &color);
        memcpy(member, &color, fr_property_size(property));
        return ok;
    }
    double read = 0;
    bool ok = (property->type != FR_PROPERTY_POSITIVE || io_read_positive(field, &read)) &&
              io_read_between(field, property->least, property->most, &read);
    *(float *)member = (float)read;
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
static bool read_edges(io_field field, fr_appearance *values) {
    values->edges = !json_is_false(field.json);
    values->edge_color = (fr_color){0, 0, 0, 1};
    return json_is_boolean(field.json) || api_read_color(field, &values->edge_color);
}

static bool read_other(api_call *call, io_field field, int key, api_material_override *override) {
    fr_appearance *values = &override->values;
    int name = 0;
    bool ok;
    switch (key) {
    case SHADING:
        ok = io_read_enum(field, shading_names, &name);
        values->unlit = name != 0;
        return ok;
    case TEXTURE:
        return read_texture(call, field, &values->maps[FR_SLOT_COLOR].texture);
    case FILTER:
        ok = io_read_enum(field, texture_filter_names, &name);
        override->filter = name;
        return ok;
    case EDGES:
        return read_edges(field, values);
    case ALPHA_MODE:
        ok = io_read_enum(field, alpha_mode_names, &name);
        values->alpha_mode = name;
        return ok;
    default:
        return read_fraction(field, &override->opacity);
    }
}

bool api_read_material_fields(api_call *call, io_field object, api_material_override *override) {
    for (int i = 0; object.json && fr_properties[i].name; i++) {
        io_field field = io_member(&object, fr_properties[i].name);
        if (!field.json || fr_properties[i].only_in_c)
            continue;
        if (!read_property(field, &fr_properties[i], &override->values))
            return false;
        override->properties |= UINT64_C(1) << i;
    }
    for (int key = 0; object.json && other_material_keys[key]; key++) {
        io_field field = io_member(&object, other_material_keys[key]);
        if (field.json && !read_other(call, field, key, override))
            return false;
        override->others |= (unsigned)(field.json != NULL) << key;
    }
    return true;
}

bool api_read_material(api_call *call, io_field field, api_material_override *override) {
    const char *keys[FR_MAX_PROPERTIES + FR_COUNT(other_material_keys)];
    size_t count = 0;
    for (const fr_property *property = fr_properties; property->name; property++)
        if (!property->only_in_c)
            keys[count++] = property->name;
    memcpy(keys + count, other_material_keys, sizeof other_material_keys);
    return io_read_object(field, keys) && api_read_material_fields(call, field, override);
}

static bool gives(const api_material_override *override, int key) {
    return override->others >> key & 1;
}

static uint64_t bit_at(size_t offset) {
    int row = 0;
    while (fr_properties[row].offset != offset)
        row++;
    return UINT64_C(1) << row;
}

#define BIT_OF(member) bit_at(offsetof(fr_appearance, member))

void api_material_override_default_color(api_material_override *override, fr_color color) {
    if (!(override->properties & BIT_OF(color)))
        override->values.color = color;
    override->properties |= BIT_OF(color);
}

void api_material_override_default_point_size(api_material_override *override, float size) {
    if (!(override->properties & BIT_OF(point_size)))
        override->values.point_size = size;
    override->properties |= BIT_OF(point_size);
}

static float object_opacity(const api_material_override *override) {
    return gives(override, OBJECT_OPACITY) ? override->object_opacity : 1;
}

bool api_read_object_opacity(io_field field, api_material_override *override) {
    float opacity;
    if (!field.json || !read_fraction(field, &opacity))
        return !field.json;
    override->object_opacity = opacity * object_opacity(override);
    override->others |= 1U << OBJECT_OPACITY;
    return true;
}

static void apply_opacity(const api_material_override *override, fr_appearance *material) {
    float opacity = object_opacity(override) * (gives(override, OPACITY) ? override->opacity : 1);
    if (opacity == 1)
        return;
    /* An opaque material may hold an alpha that does not count. */
    material->color.a = opacity * (material->alpha_mode == FR_ALPHA_OPAQUE ? 1 : material->color.a);
    material->alpha_mode = FR_ALPHA_BLEND;
}

static void apply_alpha(const api_material_override *override, fr_appearance *material) {
    const fr_appearance *values = &override->values;
    if ((override->properties & BIT_OF(color) && values->color.a < 1) ||
        (gives(override, TEXTURE) && values->maps[FR_SLOT_COLOR].texture->translucent))
        material->alpha_mode = FR_ALPHA_BLEND;
    apply_opacity(override, material);
    if (override->properties & BIT_OF(alpha_cutoff))
        material->alpha_mode = FR_ALPHA_MASK;
    if (gives(override, ALPHA_MODE))
        material->alpha_mode = values->alpha_mode;
}

void api_material_override_apply(const api_material_override *override, fr_appearance *material) {
    const fr_appearance *values = &override->values;
    if (gives(override, TEXTURE)) {
        material->maps[FR_SLOT_COLOR] = (fr_map){.texture = values->maps[FR_SLOT_COLOR].texture};
        if (!material->own_color)
            material->color = (fr_color){1, 1, 1, material->color.a};
    }
    for (uint64_t rows = override->properties; rows; rows &= rows - 1) {
        const fr_property *property = &fr_properties[__builtin_ctzll(rows)];
        memcpy((char *)material + property->offset, (const char *)values + property->offset,
               fr_property_size(property));
    }
    material->needs_look |=
        (override->properties & (BIT_OF(transmission) | BIT_OF(ior) | BIT_OF(specular) |
                                 BIT_OF(specular_color) | BIT_OF(clearcoat) | BIT_OF(sheen_color))) != 0;
    if (override->properties & BIT_OF(roughness))
        material->glossiness = 1 - material->roughness;
    apply_alpha(override, material);
    if (gives(override, SHADING))
        material->unlit = values->unlit;
    for (int slot = 0; gives(override, FILTER) && slot < FR_SLOT_COUNT; slot++)
        material->maps[slot].filter = override->filter;
    if (gives(override, EDGES)) {
        material->edges = values->edges;
        material->edge_color = values->edge_color;
    }
}
