#include "io/models/3mf/properties.h"

#include "io/models/3mf/bake.h"
#include "io/models/3mf/values.h"

/* What a sheet costs at least, in texels: each is also a mesh of its own. */
enum { SHEET_COST = 1 << 16 };

void io_3mf_free_properties(io_3mf_properties *properties) {
    fr_free(properties->groups.words.data);
    fr_free(properties->sheet_key.data);
    fr_free(properties->atlas.patches.data);
}

void io_3mf_begin_mesh(io_3mf_properties *properties, uint32_t id, uint32_t entry) {
    io_3mf_groups *groups = &properties->groups;
    const io_3mf_group *g = io_3mf_find_group(groups, id);
    bool colored = g && entry < g->count && g->kind != IO_3MF_COORDINATES && !g->textured;
    groups->bare = colored ? io_3mf_entry_color(groups, g, entry) : fr_default_appearance.color;
    groups->bare.a = 1;
}

bool io_3mf_end_mesh(io_3mf_properties *properties) {
    properties->parts = (io_map){0};
    properties->last_part = NULL;
    return io_3mf_bake_atlas(&properties->atlas, &properties->groups, properties->allowance);
}

/* `owner` is a group, a sheet or NULL. `entry` is that of a plain colour, or else IO_3MF_NONE. */
static io_builder_part *part_for(io_3mf_properties *properties, const void *owner, uint32_t entry) {
    io_mesh_builder *builder = properties->groups.builder;
    uintptr_t key[] = {(uintptr_t)owner, entry};
    if (properties->last_part && memcmp(key, properties->last_key, sizeof key) == 0)
        return properties->last_part;
    void **slot = io_map_slot(&properties->parts, &builder->reader->scratch, &builder->reader->context->job,
                              (io_bytes){(const char *)key, sizeof key});
    if (!slot || (!*slot && !(*slot = io_builder_add_part(builder))))
        return NULL;
    memcpy(properties->last_key, key, sizeof key);
    return properties->last_part = *slot;
}

static void set_rows(io_corner corners[3], int pool, const io_3mf_group *g, const uint32_t entries[3]) {
    for (int i = 0; i < 3; i++)
        corners[i].rows[pool] = g->first + entries[i];
}

static io_builder_part *paint_colors(io_3mf_properties *properties, const io_3mf_group *g,
                                     const uint32_t entries[3], bool plain, io_corner corners[3]) {
    if (!plain) {
        set_rows(corners, IO_COLOR, g, entries);
        /* One part serves all groups, so that smoothing does not stop at their borders. */
        return part_for(properties, &properties->groups, IO_3MF_NONE);
    }
    io_builder_part *part = part_for(properties, g, entries[0]);
    if (part) {
        part->own_color = true;
        part->material.color = io_3mf_entry_color(&properties->groups, g, entries[0]);
    }
    return part;
}

static bool is_covered(const io_3mf_groups *groups, io_3mf_group *g, const uint32_t entries[3]) {
    if (!g->texture || (!g->texture->bounded[0] && !g->texture->bounded[1]))
        return true;
    const fr_vec2 *uvs = io_3mf_stack_at(groups, g, entries)->layers->uvs;
    return io_3mf_texture_covers(g->texture, uvs[0]) && io_3mf_texture_covers(g->texture, uvs[1]) &&
           io_3mf_texture_covers(g->texture, uvs[2]);
}

static io_builder_part *paint_texture(io_3mf_properties *properties, io_3mf_group *g, const uint32_t entries[3],
                                      io_corner corners[3]) {
    io_reader *reader = properties->groups.builder->reader;
    if (!is_covered(&properties->groups, g, entries)) {
        if (!io_3mf_decode_texture(reader, g->texture))
            return NULL;
        if (g->texture->image.pixels)
            return io_3mf_add_patch(&properties->atlas, &properties->groups, g, entries, corners);
    }
    if (g->texture && !io_3mf_prepare_texture(reader, g->texture))
        return NULL;
    set_rows(corners, IO_UV, g, entries);
    io_builder_part *part = part_for(properties, g, IO_3MF_NONE);
    if (part && g->texture)
        part->material.maps[FR_SLOT_COLOR] = g->texture->map;
    return part;
}

/* Gives NULL for a new sheet that there is no room for. Sheets leave half of the allowance to atlases, though
 * the first is made whatever its size, as it is no larger than the file's own textures. */
static bool find_sheet(io_3mf_properties *properties, const io_3mf_stack *stack, const io_3mf_sheet *plan,
                       const io_3mf_sheet **sheet) {
    io_reader *reader = properties->groups.builder->reader;
    fr_job *job = &reader->context->job;
    fr_buffer *key = &properties->sheet_key;
    uintptr_t owner = (uintptr_t)stack;
    key->size = 0;
    bool ok = fr_buffer_append(key, job, &owner, sizeof owner);
    for (size_t i = 0; ok && i < stack->count; i++)
        ok = fr_buffer_append(key, job, stack->layers[i].colors, sizeof(fr_color));
    if (!ok)
        return false;
    *sheet = io_map_find(&properties->sheets, (io_bytes){key->data, key->size});
    double cost = FR_MAX((double)plan->width * plan->height, SHEET_COST);
    double room = *properties->allowance - 0.5 * IO_3MF_BAKED_TEXELS;
    if (*sheet || (cost > room && *properties->allowance < IO_3MF_BAKED_TEXELS))
        return true;
    *properties->allowance -= FR_MIN(cost, room);
    io_3mf_sheet *made = io_reader_alloc(reader, 1, sizeof *made);
    void **slot =
        made ? io_map_slot(&properties->sheets, &reader->scratch, job, (io_bytes){key->data, key->size}) : NULL;
    if (!slot)
        return false;
    *made = *plan;
    *sheet = *slot = made;
    return io_3mf_bake_sheet(reader, stack, made);
}

/* By the cheapest means that is right: vertex colours, the one texture that shows, a sheet, or a patch. */
static io_builder_part *paint_layers(io_3mf_properties *properties, io_3mf_group *g, const uint32_t entries[3],
                                     bool whole, io_corner corners[3]) {
    io_3mf_groups *groups = &properties->groups;
    uint32_t own[] = {entries[0], entries[1], entries[2]};
    if (!fr_job_check(&groups->builder->reader->context->job))
        return NULL;
    if (g->textured && g->stack.count == 1)
        return paint_texture(properties, io_3mf_layer_group(groups, g, 0, own), own, corners);
    if (!g->textured && g->stack.count == 1 && g->stack.on_material)
        return paint_colors(properties, g, entries, true, corners);
    const io_3mf_stack *stack = io_3mf_stack_at(groups, g, entries);
    if (!g->textured &&
        (whole || (io_3mf_has_one_material(groups, g, entries) && io_3mf_blends_linearly(stack))))
        return paint_colors(properties, g, entries, whole, corners);
    io_3mf_sheet plan;
    const io_3mf_sheet *sheet = NULL;
    if (io_3mf_plan_sheet(stack, &plan) && !find_sheet(properties, stack, &plan, &sheet))
        return NULL;
    if (!sheet)
        return io_3mf_add_patch(&properties->atlas, groups, g, entries, corners);
    set_rows(corners, IO_UV, io_3mf_layer_group(groups, g, sheet->lead, own), own);
    io_builder_part *part = part_for(properties, sheet, IO_3MF_NONE);
    if (part) {
        part->material.maps[FR_SLOT_COLOR] = sheet->map;
        part->material.alpha_mode = sheet->translucent ? FR_ALPHA_BLEND : FR_ALPHA_OPAQUE;
    }
    return part;
}

io_builder_part *io_3mf_paint(io_3mf_properties *properties, uint32_t id, const uint32_t entries[3], bool whole,
                              io_corner corners[3]) {
    if (id == IO_3MF_NONE)
        return part_for(properties, NULL, IO_3MF_NONE);
    io_3mf_group *g = io_3mf_find_group(&properties->groups, id);
    if (!g || entries[0] >= g->count || entries[1] >= g->count || entries[2] >= g->count) {
        if (!properties->warned)
            io_warn(properties->groups.builder->reader->context,
                    "3MF: triangles whose material or colour is missing or not supported were drawn grey");
        properties->warned = true;
        return part_for(properties, NULL, IO_3MF_NONE);
    }
    if (g->kind == IO_3MF_LAYERS)
        return paint_layers(properties, g, entries, whole, corners);
    if (g->kind == IO_3MF_COORDINATES)
        return paint_texture(properties, g, entries, corners);
    return paint_colors(properties, g, entries, whole || g->kind != IO_3MF_COLORS, corners);
}
