#include "io/models/3mf/groups.h"

#include <math.h>

#include "io/models/3mf/values.h"
#include "io/models/3mf/xml.h"
#include "io/models/scanner.h"

static const char *const GROUP_NAMES[] = {
    "basematerials",   "compositematerials", "colorgroup", "texture2dgroup",
    "multiproperties", "texture2d",          NULL};
static const char *const ENTRY_NAMES[] = {"base", "composite", "color", "tex2coord", "multi", ""};

typedef struct api_3mf_member {
    api_3mf_group *group;
    size_t index; /* of a layer, its place in `pindices`; of a constituent, its entry */
    bool multiply;
} member;

api_3mf_group *api_3mf_find_group(const api_3mf_groups *groups, uint32_t id) {
    return api_map_find(&groups->by_id, api_3mf_key(&id));
}

static api_scanner scan_attribute(const char **attributes, const char *name) {
    const char *text = api_xml_attribute(attributes, name);
    return api_scanner_of(api_bytes_of(text ? text : ""));
}

/* 0 after the end of the list. */
static uint32_t next_index(api_scanner *list) {
    api_bytes word = api_scan_word(list);
    api_scanner digits = api_scanner_of(word);
    int64_t index = 0;
    bool valid = !word.size || (api_scan_digits(&digits, &index) && index >= 0 && index < API_3MF_NONE);
    return valid ? (uint32_t)index : API_3MF_NONE;
}

static bool make_members(api_reader *reader, api_3mf_group *g, api_scanner list) {
    size_t count = 0;
    while (api_scan_word(&list).size)
        count++;
    return (g->members = api_reader_alloc(reader, count + 1, sizeof *g->members)) != NULL;
}

static bool make_stack(api_reader *reader, api_3mf_group *g, size_t count) {
    g->stack.count = count;
    return !count || (g->stack.layers = api_reader_alloc(reader, count, sizeof *g->stack.layers)) != NULL;
}

static bool is_material(const api_3mf_group *g) {
    return g->kind == API_3MF_BASES || g->kind == API_3MF_COMPOSITES;
}

static bool read_constituents(api_3mf_groups *groups, const char **attributes, api_3mf_group *g) {
    api_3mf_group *bases = api_3mf_find_group(groups, api_3mf_index(attributes, "matid"));
    api_scanner indices = scan_attribute(attributes, "matindices");
    if (!make_members(groups->soup->reader, g, indices))
        return false;
    while (api_scan_more(&indices)) {
        uint32_t index = next_index(&indices);
        if (!bases || !is_material(bases) || index >= bases->count) {
            g->member_count = 0;
            break;
        }
        g->members[g->member_count++] = (member){.group = bases, .index = index};
    }
    return true;
}

/* Leaves out a layer that cannot be drawn, and those that an opaque texture hides. It does not hide a material
 * in a group that `multiplies`, since that may take the opacity away again. */
static bool add_layer(api_reader *reader, api_3mf_group *g, member layer, bool multiplies) {
    if (!layer.group || !layer.group->count || layer.group->kind == API_3MF_LAYERS ||
        (layer.group->kind == API_3MF_COORDINATES && !layer.group->texture)) {
        api_warn(reader->context, "3MF: left out a layer whose material, colours or texture is missing");
        return true;
    }
    api_3mf_texture *texture = layer.group->texture;
    if (texture && !api_3mf_decode_texture(reader, texture))
        return false;
    if (texture && !texture->image.pixels)
        return true;
    if (texture && texture->opaque && !texture->bounded[0] && !texture->bounded[1] && !layer.multiply &&
        !(multiplies && g->member_count && is_material(g->members[0].group)))
        g->member_count = 0;
    g->textured |= texture != NULL;
    g->members[g->member_count++] = layer;
    return true;
}

static bool read_layers(api_3mf_groups *groups, const char **attributes, api_3mf_group *g) {
    api_reader *reader = groups->soup->reader;
    api_scanner ids = scan_attribute(attributes, "pids");
    api_scanner methods = scan_attribute(attributes, "blendmethods");
    bool multiplies = memmem(methods.text.data, methods.text.size, "multiply", 8) != NULL;
    if (!make_members(reader, g, ids))
        return false;
    for (size_t place = 0; api_scan_more(&ids); place++) {
        member layer = {api_3mf_find_group(groups, next_index(&ids)), place,
                        place > 0 && api_word_is(api_scan_word(&methods), "multiply")};
        if (!fr_job_check_at(&reader->context->job, place) || !add_layer(reader, g, layer, multiplies))
            return false;
    }
    g->stack.on_material = g->member_count && is_material(g->members[0].group);
    return make_stack(reader, g, g->member_count);
}

static bool read_group(api_3mf_groups *groups, const char **attributes, api_3mf_group *g) {
    api_reader *reader = groups->soup->reader;
    switch (g->kind) {
    case API_3MF_COMPOSITES:
        return read_constituents(groups, attributes, g);
    case API_3MF_LAYERS:
        return read_layers(groups, attributes, g);
    case API_3MF_TEXTURE:
        return (g->texture = api_3mf_read_texture(reader, groups->file->name, attributes)) != NULL;
    case API_3MF_COORDINATES: {
        const api_3mf_group *found = api_3mf_find_group(groups, api_3mf_index(attributes, "texid"));
        g->texture = found ? found->texture : NULL;
        return make_stack(reader, g, 1);
    }
    default:
        return true;
    }
}

bool api_3mf_begin_group(api_3mf_groups *groups, const char *name, const char **attributes, bool *is_group) {
    api_reader *reader = groups->soup->reader;
    int kind = api_word_among(api_bytes_of(name), GROUP_NAMES);
    *is_group = kind >= 0;
    if (kind < 0)
        return true;
    api_3mf_group *g = groups->open = api_reader_alloc(reader, 1, sizeof *g);
    if (!g)
        return false;
    g->kind = (api_3mf_group_kind)kind;
    g->first = (uint32_t)api_soup_rows(groups->soup, kind == API_3MF_COORDINATES ? API_UV : API_COLOR);
    g->first_word = groups->words.size / sizeof(uint32_t);
    if (!read_group(groups, attributes, g))
        return false;
    uint32_t id = api_3mf_index(attributes, "id");
    void **slot = api_map_slot(&groups->by_id, &reader->scratch, &reader->context->job, api_3mf_key(&id));
    if (slot)
        *slot = g;
    return slot != NULL;
}

static bool add_word(api_3mf_groups *groups, uint32_t word) {
    return fr_buffer_append(&groups->words, &groups->soup->reader->context->job, &word, sizeof word);
}

static uint32_t word_of(const api_3mf_groups *groups, const api_3mf_group *g, size_t index) {
    return ((const uint32_t *)groups->words.data)[g->first_word + index];
}

static bool add_row(api_soup *soup, fr_color color) {
    return fr_buffer_append(&soup->pools[API_COLOR], &soup->reader->context->job, &color, sizeof color);
}

/* A colour group's alpha is for blending layers, and does not make an object transparent. */
static bool add_color(api_3mf_groups *groups, const char **attributes) {
    bool is_base = groups->open->kind == API_3MF_BASES;
    fr_color color;
    if (!api_3mf_color(api_xml_attribute(attributes, is_base ? "displaycolor" : "color"), &color)) {
        api_warn(groups->soup->reader->context,
                 "3MF: a colour that is not #RRGGBB or #RRGGBBAA was drawn grey");
        color = fr_material_default().color;
    }
    if (!is_base && !add_word(groups, (uint32_t)lroundf(color.a * 255)))
        return false;
    if (!is_base || color.a == 0)
        color.a = 1;
    return add_row(groups->soup, color);
}

static double next_share(api_scanner *values) {
    double share;
    return api_scan_number(values, &share) && share > 0 ? FR_MIN(share, 1e9) : 0;
}

/* The display colours mix as the materials do, and equally if no share is given (chapter 4). */
static bool add_composite(api_3mf_groups *groups, const char **attributes) {
    const api_3mf_group *g = groups->open;
    api_scanner values = scan_attribute(attributes, "values");
    api_scanner ahead = values;
    double total = 0;
    for (size_t i = 0; i < g->member_count; i++)
        total += next_share(&ahead);
    fr_color sum = {0, 0, 0, 1};
    for (size_t i = 0; i < g->member_count; i++) {
        float share = (float)(total > 0 ? next_share(&values) / total : 1 / (double)g->member_count);
        fr_color color = api_3mf_entry_color(groups, g->members[i].group, (uint32_t)g->members[i].index);
        sum = (fr_color){sum.r + share * color.r, sum.g + share * color.g, sum.b + share * color.b,
                         sum.a - share * (1 - color.a)};
    }
    return add_row(groups->soup, sum);
}

static bool add_multi(api_3mf_groups *groups, const char **attributes) {
    api_3mf_group *g = groups->open;
    api_scanner indices = scan_attribute(attributes, "pindices");
    for (size_t i = 0, place = 0; i < g->member_count; i++) {
        uint32_t index = 0;
        for (; place <= g->members[i].index; place++)
            index = next_index(&indices);
        bool exists = index < g->members[i].group->count;
        if (!exists)
            api_warn(groups->soup->reader->context,
                     "3MF: a layer's entry does not exist, so its first was drawn");
        if (!add_word(groups, exists ? index : 0))
            return false;
    }
    const uint32_t entries[] = {g->count - 1, g->count - 1, g->count - 1};
    return g->textured ||
           add_row(groups->soup, api_3mf_blend(api_3mf_stack_at(groups, g, entries), (fr_vec2){0}));
}

static bool add_coordinates(api_soup *soup, const char **attributes) {
    double u;
    double v;
    if (!api_3mf_numbers(api_xml_attribute(attributes, "u"), &u, 1) ||
        !api_3mf_numbers(api_xml_attribute(attributes, "v"), &v, 1))
        u = v = NAN;
    return api_soup_add_uv(soup, u, v);
}

bool api_3mf_add_entry(api_3mf_groups *groups, const char *name, const char **attributes) {
    api_3mf_group *g = groups->open;
    bool combines = g->kind == API_3MF_COMPOSITES || g->kind == API_3MF_LAYERS;
    if (!api_word_is(api_bytes_of(name), ENTRY_NAMES[g->kind]) || (combines && !g->member_count))
        return true;
    g->count++;
    if (combines)
        return fr_job_check(&groups->soup->reader->context->job) &&
               (g->kind == API_3MF_LAYERS ? add_multi(groups, attributes) : add_composite(groups, attributes));
    return g->kind == API_3MF_COORDINATES ? add_coordinates(groups->soup, attributes)
                                          : add_color(groups, attributes);
}

/* A material has no gradients: the first corner's holds for the triangle. */
static void fill_layer(const api_3mf_groups *groups, const api_3mf_group *g, const uint32_t entries[3],
                       api_3mf_layer *layer) {
    layer->texture = g->texture;
    for (int i = 0; i < 3; i++)
        if (g->kind == API_3MF_COORDINATES) {
            const float *uv =
                (const float *)groups->soup->pools[API_UV].data + 2 * ((size_t)g->first + entries[i]);
            layer->uvs[i] = isfinite(uv[0] + uv[1]) ? (fr_vec2){uv[0], uv[1]} : (fr_vec2){0};
        } else {
            layer->colors[i] = api_3mf_entry_color(groups, g, entries[is_material(g) ? 0 : i]);
            if (!is_material(g))
                layer->colors[i].a = (float)word_of(groups, g, entries[i]) / 255;
        }
}

api_3mf_group *api_3mf_layer_group(const api_3mf_groups *groups, const api_3mf_group *group, size_t layer,
                                   uint32_t entries[3]) {
    for (int i = 0; i < 3; i++)
        entries[i] = word_of(groups, group, entries[i] * group->member_count + layer);
    return group->members[layer].group;
}

bool api_3mf_has_one_material(const api_3mf_groups *groups, const api_3mf_group *group,
                              const uint32_t entries[3]) {
    uint32_t own[] = {entries[0], entries[1], entries[2]};
    return !is_material(api_3mf_layer_group(groups, group, 0, own)) || (own[0] == own[1] && own[0] == own[2]);
}

const api_3mf_stack *api_3mf_stack_at(const api_3mf_groups *groups, api_3mf_group *group,
                                      const uint32_t entries[3]) {
    group->stack.bare = groups->bare;
    if (group->kind == API_3MF_COORDINATES)
        fill_layer(groups, group, entries, group->stack.layers);
    for (size_t i = 0; i < group->member_count; i++) {
        uint32_t own[] = {entries[0], entries[1], entries[2]};
        fill_layer(groups, api_3mf_layer_group(groups, group, i, own), own, &group->stack.layers[i]);
        group->stack.layers[i].multiply = group->members[i].multiply;
    }
    return &group->stack;
}
