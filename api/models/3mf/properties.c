#include "models/3mf/properties.h"

#include <math.h>

#include "models/3mf/values.h"
#include "models/3mf/xml.h"
#include "models/scanner.h"

typedef enum group_kind { BASES, COLORS, COORDINATES, LAYERS, TEXTURE } group_kind;

static const char *const GROUP_NAMES[] = {"basematerials",   "colorgroup", "texture2dgroup",
                                          "multiproperties", "texture2d",  NULL};

/* Its entries are a run of rows in the soup: UVs for COORDINATES, and else colours. */
typedef struct api_3mf_group {
    group_kind kind;
    uint32_t first, count;
    fr_map map;
    const struct api_3mf_group *top; /* of LAYERS: the group of the layer that is shown */
    int top_layer;
} group;

static int pool_of(const group *g) {
    return g->kind == COORDINATES ? API_UV : API_COLOR;
}

static const group *find_group(const api_3mf_properties *properties, uint32_t id) {
    return api_map_find(&properties->groups, api_3mf_key(&id));
}

static fr_wrap wrap_of(const char *style) {
    if (!style || strcmp(style, "wrap") == 0)
        return FR_WRAP_REPEAT;
    return strcmp(style, "mirror") == 0 ? FR_WRAP_MIRROR : FR_WRAP_CLAMP;
}

static bool read_texture(api_3mf_properties *properties, const char **attributes, fr_map *map) {
    const char *path = api_xml_attribute(attributes, "path");
    const char *filter = api_xml_attribute(attributes, "filter");
    map->wrap_u = wrap_of(api_xml_attribute(attributes, "tilestyleu"));
    map->wrap_v = wrap_of(api_xml_attribute(attributes, "tilestylev"));
    map->filter = filter && strcmp(filter, "nearest") == 0 ? FR_FILTER_NEAREST : FR_FILTER_LINEAR;
    return api_reader_side_texture(properties->soup->reader, properties->file->name,
                                   api_bytes_of(path ? path : ""), FR_TEXTURE_COLOR, &map->texture);
}

static api_scanner scan_attribute(const char **attributes, const char *name) {
    const char *text = api_xml_attribute(attributes, name);
    return api_scanner_of(api_bytes_of(text ? text : ""));
}

/* Layers are not blended: the group becomes one of its top layer's kind, with copies of that layer's entries.
 */
static void choose_layer(const api_3mf_properties *properties, const char **attributes, group *g) {
    api_scanner ids = scan_attribute(attributes, "pids");
    int64_t id;
    for (int layer = 0; api_scan_more(&ids) && api_scan_digits(&ids, &id); layer++) {
        const group *found = find_group(properties, (uint32_t)id);
        if (found && found->count) {
            g->top = found;
            g->top_layer = layer;
        }
    }
    g->kind = g->top ? g->top->kind : TEXTURE;
    g->map = g->top ? g->top->map : g->map;
}

bool api_3mf_begin_group(api_3mf_properties *properties, const char *name, const char **attributes,
                         bool *is_group) {
    api_reader *reader = properties->soup->reader;
    int kind = api_word_among(api_bytes_of(name), GROUP_NAMES);
    *is_group = kind >= 0;
    if (kind < 0)
        return true;
    uint32_t id = api_3mf_index(attributes, "id");
    group *g = properties->open = api_reader_alloc(reader, 1, sizeof *g);
    void **slot =
        g ? api_map_slot(&properties->groups, &reader->scratch, &reader->context->job, api_3mf_key(&id)) : NULL;
    if (!slot)
        return false;
    g->kind = (group_kind)kind;
    const group *texture =
        kind == COORDINATES ? find_group(properties, api_3mf_index(attributes, "texid")) : NULL;
    if (texture)
        g->map = texture->map;
    if (kind == LAYERS)
        choose_layer(properties, attributes, g);
    g->first = (uint32_t)api_soup_rows(properties->soup, pool_of(g));
    *slot = g;
    return kind != TEXTURE || read_texture(properties, attributes, &g->map);
}

static bool copy_top_entry(api_soup *soup, const group *g, const char **attributes) {
    api_scanner indices = scan_attribute(attributes, "pindices");
    int64_t index = 0;
    for (int layer = 0; layer <= g->top_layer; layer++)
        if (!api_scan_more(&indices) || !api_scan_digits(&indices, &index)) {
            index = 0;
            break;
        }
    size_t size = api_soup_row_size(pool_of(g));
    size_t row = g->top->first + (index >= 0 && index < g->top->count ? (size_t)index : 0);
    void *added = api_soup_add_row(soup, pool_of(g));
    if (added)
        memcpy(added, (char *)soup->pools[pool_of(g)].data + row * size, size);
    return added != NULL;
}

/* A colour group's alpha is for blending layers, and does not make an object transparent. */
static bool add_color(api_soup *soup, const group *g, const char **attributes) {
    fr_color *color = api_soup_add_row(soup, API_COLOR);
    if (!color)
        return false;
    if (!api_3mf_color(api_xml_attribute(attributes, g->kind == BASES ? "displaycolor" : "color"), color)) {
        api_warn(soup->reader->context, "3MF: a colour that is not #RRGGBB or #RRGGBBAA was drawn grey");
        *color = fr_material_default().color;
    }
    if (g->kind == COLORS || color->a == 0)
        color->a = 1;
    return true;
}

bool api_3mf_add_entry(api_3mf_properties *properties, const char **attributes) {
    group *g = properties->open;
    if (g->kind == TEXTURE)
        return true;
    g->count++;
    if (g->top)
        return copy_top_entry(properties->soup, g, attributes);
    if (g->kind != COORDINATES)
        return add_color(properties->soup, g, attributes);
    double u;
    double v;
    if (!api_3mf_numbers(api_xml_attribute(attributes, "u"), &u, 1) ||
        !api_3mf_numbers(api_xml_attribute(attributes, "v"), &v, 1))
        u = v = NAN;
    return api_soup_add_uv(properties->soup, u, v);
}

void api_3mf_end_mesh(api_3mf_properties *properties) {
    properties->parts = (api_map){0};
    properties->last_part = NULL;
}

/* `entry` is that of a plain colour, or API_3MF_NONE where the corners carry the group's entries. */
static api_soup_part *part_for(api_3mf_properties *properties, const group *g, uint32_t entry) {
    api_reader *reader = properties->soup->reader;
    uintptr_t key[] = {(uintptr_t)g, entry};
    if (properties->last_part && memcmp(key, properties->last_key, sizeof key) == 0)
        return properties->last_part;
    void **slot = api_map_slot(&properties->parts, &reader->scratch, &reader->context->job,
                               (api_bytes){(const char *)key, sizeof key});
    if (!slot || (!*slot && !(*slot = api_soup_add_part(properties->soup))))
        return NULL;
    api_soup_part *part = properties->last_part = *slot;
    memcpy(properties->last_key, key, sizeof key);
    if (g)
        part->material.color_map = g->map;
    part->own_color = g && entry != API_3MF_NONE;
    if (part->own_color)
        part->material.color = ((const fr_color *)properties->soup->pools[API_COLOR].data)[g->first + entry];
    return part;
}

api_soup_part *api_3mf_paint(api_3mf_properties *properties, uint32_t id, const uint32_t entries[3], bool whole,
                             api_corner corners[3]) {
    if (id == API_3MF_NONE)
        return part_for(properties, NULL, API_3MF_NONE);
    const group *g = find_group(properties, id);
    if (!g || entries[0] >= g->count || entries[1] >= g->count || entries[2] >= g->count) {
        if (!properties->warned)
            api_warn(properties->soup->reader->context,
                     "3MF: triangles whose material or colour is missing or not supported were drawn grey");
        properties->warned = true;
        return part_for(properties, NULL, API_3MF_NONE);
    }
    if (g->kind == BASES || (g->kind == COLORS && whole))
        return part_for(properties, g, entries[0]);
    for (int i = 0; i < 3; i++)
        corners[i].rows[pool_of(g)] = g->first + entries[i];
    /* One part serves all colour groups, so that smoothing does not stop at their borders. */
    static const group colors = {.kind = COLORS};
    return part_for(properties, g->kind == COLORS ? &colors : g, API_3MF_NONE);
}
