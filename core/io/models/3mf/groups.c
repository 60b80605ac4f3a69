#include "io/models/3mf/groups.h"

#include <math.h>

#include "io/models/3mf/values.h"
#include "io/models/scanner.h"
#include "io/models/xml.h"

static const char *const GROUP_NAMES[] = {
    "basematerials",   "compositematerials", "colorgroup", "texture2dgroup",
    "multiproperties", "texture2d",          NULL};
static const char *const ENTRY_NAMES[] = {"base", "composite", "color", "tex2coord", "multi", ""};

typedef struct io_3mf_member {
    io_3mf_group *group;
    size_t index; /* of a layer, its place in `pindices`; of a constituent, its entry */
    bool multiply;
} member;

io_3mf_group *io_3mf_find_group(const io_3mf_groups *groups, uint32_t id) {
    return io_map_find(&groups->by_id, io_3mf_key(&id));
}

static io_scanner scan_attribute(const char **attributes, const char *name) {
    const char *text = io_xml_attribute(attributes, name);
    return io_scanner_of(io_bytes_of(text ? text : ""));
}

/* 0 after the end of the list. */
static uint32_t next_index(io_scanner *list) {
    io_bytes word = io_scan_word(list);
    io_scanner digits = io_scanner_of(word);
    int64_t index = 0;
    bool valid = !word.size || (io_scan_digits(&digits, &index) && index >= 0 && index < IO_3MF_NONE);
    return valid ? (uint32_t)index : IO_3MF_NONE;
}

static bool make_members(io_reader *reader, io_3mf_group *g, io_scanner list) {
    size_t count = 0;
    while (io_scan_word(&list).size)
        count++;
    return (g->members = io_reader_alloc(reader, count + 1, sizeof *g->members)) != NULL;
}

static bool make_stack(io_reader *reader, io_3mf_group *g, size_t count) {
    g->stack.count = count;
    return !count || (g->stack.layers = io_reader_alloc(reader, count, sizeof *g->stack.layers)) != NULL;
}

static bool is_material(const io_3mf_group *g) {
    return g->kind == IO_3MF_BASES || g->kind == IO_3MF_COMPOSITES;
}

static bool read_constituents(io_3mf_groups *groups, const char **attributes, io_3mf_group *g) {
    io_3mf_group *bases = io_3mf_find_group(groups, io_3mf_index(attributes, "matid"));
    io_scanner indices = scan_attribute(attributes, "matindices");
    if (!make_members(groups->builder->reader, g, indices))
        return false;
    while (io_scan_more(&indices)) {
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
static bool add_layer(io_reader *reader, io_3mf_group *g, member layer, bool multiplies) {
    if (!layer.group || !layer.group->count || layer.group->kind == IO_3MF_LAYERS ||
        (layer.group->kind == IO_3MF_COORDINATES && !layer.group->texture)) {
        io_warn(reader->context, "3MF: left out a layer whose material, colours or texture is missing");
        return true;
    }
    io_3mf_texture *texture = layer.group->texture;
    if (texture && !io_3mf_decode_texture(reader, texture))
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

static bool read_layers(io_3mf_groups *groups, const char **attributes, io_3mf_group *g) {
    io_reader *reader = groups->builder->reader;
    io_scanner ids = scan_attribute(attributes, "pids");
    io_scanner methods = scan_attribute(attributes, "blendmethods");
    bool multiplies = memmem(methods.text.data, methods.text.size, "multiply", 8) != NULL;
    if (!make_members(reader, g, ids))
        return false;
    for (size_t place = 0; io_scan_more(&ids); place++) {
        member layer = {io_3mf_find_group(groups, next_index(&ids)), place,
                        place > 0 && io_word_is(io_scan_word(&methods), "multiply")};
        if (!fr_job_check_at(&reader->context->job, place) || !add_layer(reader, g, layer, multiplies))
            return false;
    }
    g->stack.on_material = g->member_count && is_material(g->members[0].group);
    return make_stack(reader, g, g->member_count);
}

static bool read_group(io_3mf_groups *groups, const char **attributes, io_3mf_group *g) {
    io_reader *reader = groups->builder->reader;
    switch (g->kind) {
    case IO_3MF_COMPOSITES:
        return read_constituents(groups, attributes, g);
    case IO_3MF_LAYERS:
        return read_layers(groups, attributes, g);
    case IO_3MF_TEXTURE:
        return (g->texture = io_3mf_read_texture(reader, groups->file->name, attributes)) != NULL;
    case IO_3MF_COORDINATES: {
        const io_3mf_group *found = io_3mf_find_group(groups, io_3mf_index(attributes, "texid"));
        g->texture = found ? found->texture : NULL;
        return make_stack(reader, g, 1);
    }
    default:
        return true;
    }
}

bool io_3mf_begin_group(io_3mf_groups *groups, const char *name, const char **attributes, bool *is_group) {
    io_reader *reader = groups->builder->reader;
    int kind = io_word_among(io_bytes_of(name), GROUP_NAMES);
    *is_group = kind >= 0;
    if (kind < 0)
        return true;
    io_3mf_group *g = groups->open = io_reader_alloc(reader, 1, sizeof *g);
    if (!g)
        return false;
    g->kind = (io_3mf_group_kind)kind;
    g->first = (uint32_t)io_builder_rows(groups->builder, kind == IO_3MF_COORDINATES ? IO_UV : IO_COLOR);
    g->first_word = groups->words.size / sizeof(uint32_t);
    if (!read_group(groups, attributes, g))
        return false;
    uint32_t id = io_3mf_index(attributes, "id");
    void **slot = io_map_slot(&groups->by_id, &reader->scratch, &reader->context->job, io_3mf_key(&id));
    if (slot)
        *slot = g;
    return slot != NULL;
}

static bool add_word(io_3mf_groups *groups, uint32_t word) {
    return fr_buffer_append(&groups->words, &groups->builder->reader->context->job, &word, sizeof word);
}

static uint32_t word_of(const io_3mf_groups *groups, const io_3mf_group *g, size_t index) {
    return ((const uint32_t *)groups->words.data)[g->first_word + index];
}

static bool add_row(io_mesh_builder *builder, fr_color color) {
    return fr_buffer_append(&builder->pools[IO_COLOR], &builder->reader->context->job, &color, sizeof color);
}

/* A colour group's alpha is for blending layers, and does not make an object transparent. */
static bool add_color(io_3mf_groups *groups, const char **attributes) {
    bool is_base = groups->open->kind == IO_3MF_BASES;
    fr_color color;
    if (!io_3mf_color(io_xml_attribute(attributes, is_base ? "displaycolor" : "color"), &color)) {
        io_warn(groups->builder->reader->context,
                "3MF: a colour that is not #RRGGBB or #RRGGBBAA was drawn grey");
        color = fr_default_appearance.color;
    }
    if (!is_base && !add_word(groups, (uint32_t)lroundf(color.a * 255)))
        return false;
    if (!is_base || color.a == 0)
        color.a = 1;
    return add_row(groups->builder, color);
}

static double next_share(io_scanner *values) {
    double share;
    return io_scan_number(values, &share) && share > 0 ? FR_MIN(share, 1e9) : 0;
}

/* The display colours mix as the materials do, and equally if no share is given (chapter 4). */
static bool add_composite(io_3mf_groups *groups, const char **attributes) {
    const io_3mf_group *g = groups->open;
    io_scanner values = scan_attribute(attributes, "values");
    io_scanner ahead = values;
    double total = 0;
    for (size_t i = 0; i < g->member_count; i++)
        total += next_share(&ahead);
    fr_color sum = {0, 0, 0, 1};
    for (size_t i = 0; i < g->member_count; i++) {
        float share = (float)(total > 0 ? next_share(&values) / total : 1 / (double)g->member_count);
        fr_color color = io_3mf_entry_color(groups, g->members[i].group, (uint32_t)g->members[i].index);
        sum = (fr_color){sum.r + share * color.r, sum.g + share * color.g, sum.b + share * color.b,
                         sum.a - share * (1 - color.a)};
    }
    return add_row(groups->builder, sum);
}

static bool add_multi(io_3mf_groups *groups, const char **attributes) {
    io_3mf_group *g = groups->open;
    io_scanner indices = scan_attribute(attributes, "pindices");
    for (size_t i = 0, place = 0; i < g->member_count; i++) {
        uint32_t index = 0;
        for (; place <= g->members[i].index; place++)
            index = next_index(&indices);
        bool exists = index < g->members[i].group->count;
        if (!exists)
            io_warn(groups->builder->reader->context,
                    "3MF: a layer's entry does not exist, so its first was drawn");
        if (!add_word(groups, exists ? index : 0))
            return false;
    }
    const uint32_t entries[] = {g->count - 1, g->count - 1, g->count - 1};
    return g->textured ||
           add_row(groups->builder, io_3mf_blend(io_3mf_stack_at(groups, g, entries), (fr_vec2){0}));
}

static bool add_coordinates(io_mesh_builder *builder, const char **attributes) {
    double u;
    double v;
    if (!io_3mf_numbers(io_xml_attribute(attributes, "u"), &u, 1) ||
        !io_3mf_numbers(io_xml_attribute(attributes, "v"), &v, 1))
        u = v = NAN;
    return io_builder_add_uv(builder, u, v);
}

bool io_3mf_add_entry(io_3mf_groups *groups, const char *name, const char **attributes) {
    io_3mf_group *g = groups->open;
    bool combines = g->kind == IO_3MF_COMPOSITES || g->kind == IO_3MF_LAYERS;
    if (!io_word_is(io_bytes_of(name), ENTRY_NAMES[g->kind]) || (combines && !g->member_count))
        return true;
    g->count++;
    if (combines)
        return fr_job_check(&groups->builder->reader->context->job) &&
               (g->kind == IO_3MF_LAYERS ? add_multi(groups, attributes) : add_composite(groups, attributes));
    return g->kind == IO_3MF_COORDINATES ? add_coordinates(groups->builder, attributes)
                                         : add_color(groups, attributes);
}

/* A material has no gradients: the first corner's holds for the triangle. */
static void fill_layer(const io_3mf_groups *groups, const io_3mf_group *g, const uint32_t entries[3],
                       io_3mf_layer *layer) {
    layer->texture = g->texture;
    for (int i = 0; i < 3; i++)
        if (g->kind == IO_3MF_COORDINATES) {
            const float *uv =
                (const float *)groups->builder->pools[IO_UV].data + 2 * ((size_t)g->first + entries[i]);
            layer->uvs[i] = isfinite(uv[0] + uv[1]) ? (fr_vec2){uv[0], uv[1]} : (fr_vec2){0};
        } else {
            layer->colors[i] = io_3mf_entry_color(groups, g, entries[is_material(g) ? 0 : i]);
            if (!is_material(g))
                layer->colors[i].a = (float)word_of(groups, g, entries[i]) / 255;
        }
}

io_3mf_group *io_3mf_layer_group(const io_3mf_groups *groups, const io_3mf_group *group, size_t layer,
                                 uint32_t entries[3]) {
    for (int i = 0; i < 3; i++)
        entries[i] = word_of(groups, group, entries[i] * group->member_count + layer);
    return group->members[layer].group;
}

bool io_3mf_has_one_material(const io_3mf_groups *groups, const io_3mf_group *group,
                             const uint32_t entries[3]) {
    uint32_t own[] = {entries[0], entries[1], entries[2]};
    return !is_material(io_3mf_layer_group(groups, group, 0, own)) || (own[0] == own[1] && own[0] == own[2]);
}

const io_3mf_stack *io_3mf_stack_at(const io_3mf_groups *groups, io_3mf_group *group,
                                    const uint32_t entries[3]) {
    group->stack.bare = groups->bare;
    if (group->kind == IO_3MF_COORDINATES)
        fill_layer(groups, group, entries, group->stack.layers);
    for (size_t i = 0; i < group->member_count; i++) {
        uint32_t own[] = {entries[0], entries[1], entries[2]};
        fill_layer(groups, io_3mf_layer_group(groups, group, i, own), own, &group->stack.layers[i]);
        group->stack.layers[i].multiply = group->members[i].multiply;
    }
    return &group->stack;
}
