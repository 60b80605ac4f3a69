#include "io/models/3mf/properties.h"

#include "io/models/3mf/bake.h"
#include "io/models/3mf/values.h"

/* What a sheet costs at least, in texels: each is also a mesh of its own. */
enum { SHEET_COST = 1 << 16 };

void api_3mf_free_properties(api_3mf_properties *properties) {
    fr_free(properties->groups.words.data);
    fr_free(properties->sheet_key.data);
    fr_free(properties->atlas.patches.data);
}

void api_3mf_begin_mesh(api_3mf_properties *properties, uint32_t id, uint32_t entry) {
    api_3mf_groups *groups = &properties->groups;
    const api_3mf_group *g = api_3mf_find_group(groups, id);
    bool colored = g && entry < g->count && g->kind != API_3MF_COORDINATES && !g->textured;
    groups->bare = colored ? api_3mf_entry_color(groups, g, entry) : fr_material_default().color;
    groups->bare.a = 1;
}

bool api_3mf_end_mesh(api_3mf_properties *properties) {
    properties->parts = (api_map){0};
    properties->last_part = NULL;
    return api_3mf_bake_atlas(&properties->atlas, &properties->groups, properties->allowance);
}

/* `owner` is a group, a sheet or NULL. `entry` is that of a plain colour, or else API_3MF_NONE. */
static api_soup_part *part_for(api_3mf_properties *properties, const void *owner, uint32_t entry) {
    api_soup *soup = properties->groups.soup;
    uintptr_t key[] = {(uintptr_t)owner, entry};
    if (properties->last_part && memcmp(key, properties->last_key, sizeof key) == 0)
        return properties->last_part;
    void **slot = api_map_slot(&properties->parts, &soup->reader->scratch, &soup->reader->context->job,
                               (api_bytes){(const char *)key, sizeof key});
    if (!slot || (!*slot && !(*slot = api_soup_add_part(soup))))
        return NULL;
    memcpy(properties->last_key, key, sizeof key);
    return properties->last_part = *slot;
}

static void set_rows(api_corner corners[3], int pool, const api_3mf_group *g, const uint32_t entries[3]) {
    for (int i = 0; i < 3; i++)
        corners[i].rows[pool] = g->first + entries[i];
}

static api_soup_part *paint_colors(api_3mf_properties *properties, const api_3mf_group *g,
                                   const uint32_t entries[3], bool plain, api_corner corners[3]) {
    if (!plain) {
        set_rows(corners, API_COLOR, g, entries);
        /* One part serves all groups, so that smoothing does not stop at their borders. */
        return part_for(properties, &properties->groups, API_3MF_NONE);
    }
    api_soup_part *part = part_for(properties, g, entries[0]);
    if (part) {
        part->own_color = true;
        part->material.color = api_3mf_entry_color(&properties->groups, g, entries[0]);
    }
    return part;
}

static bool is_covered(const api_3mf_groups *groups, api_3mf_group *g, const uint32_t entries[3]) {
    if (!g->texture || (!g->texture->bounded[0] && !g->texture->bounded[1]))
        return true;
    const fr_vec2 *uvs = api_3mf_stack_at(groups, g, entries)->layers->uvs;
    return api_3mf_texture_covers(g->texture, uvs[0]) && api_3mf_texture_covers(g->texture, uvs[1]) &&
           api_3mf_texture_covers(g->texture, uvs[2]);
}

static api_soup_part *paint_texture(api_3mf_properties *properties, api_3mf_group *g, const uint32_t entries[3],
                                    api_corner corners[3]) {
    api_reader *reader = properties->groups.soup->reader;
    if (!is_covered(&properties->groups, g, entries)) {
        if (!api_3mf_decode_texture(reader, g->texture))
            return NULL;
        if (g->texture->image.pixels)
            return api_3mf_add_patch(&properties->atlas, &properties->groups, g, entries, corners);
    }
    if (g->texture && !api_3mf_prepare_texture(reader, g->texture))
        return NULL;
    set_rows(corners, API_UV, g, entries);
    api_soup_part *part = part_for(properties, g, API_3MF_NONE);
    if (part && g->texture)
        part->material.color_map = g->texture->map;
    return part;
}

/* Gives NULL for a new sheet that there is no room for. Sheets leave half of the allowance to atlases, though
 * the first is made whatever its size, as it is no larger than the file's own textures. */
static bool find_sheet(api_3mf_properties *properties, const api_3mf_stack *stack, const api_3mf_sheet *plan,
                       const api_3mf_sheet **sheet) {
    api_reader *reader = properties->groups.soup->reader;
    fr_job *job = &reader->context->job;
    fr_buffer *key = &properties->sheet_key;
    uintptr_t owner = (uintptr_t)stack;
    key->size = 0;
    bool ok = fr_buffer_append(key, job, &owner, sizeof owner);
    for (size_t i = 0; ok && i < stack->count; i++)
        ok = fr_buffer_append(key, job, stack->layers[i].colors, sizeof(fr_color));
    if (!ok)
        return false;
    *sheet = api_map_find(&properties->sheets, (api_bytes){key->data, key->size});
    double cost = FR_MAX((double)plan->width * plan->height, SHEET_COST);
    double room = *properties->allowance - 0.5 * API_3MF_BAKED_TEXELS;
    if (*sheet || (cost > room && *properties->allowance < API_3MF_BAKED_TEXELS))
        return true;
    *properties->allowance -= FR_MIN(cost, room);
    api_3mf_sheet *made = api_reader_alloc(reader, 1, sizeof *made);
    void **slot =
        made ? api_map_slot(&properties->sheets, &reader->scratch, job, (api_bytes){key->data, key->size})
             : NULL;
    if (!slot)
        return false;
    *made = *plan;
    *sheet = *slot = made;
    return api_3mf_bake_sheet(reader, stack, made);
}

/* By the cheapest means that is right: vertex colours, the one texture that shows, a sheet, or a patch. */
static api_soup_part *paint_layers(api_3mf_properties *properties, api_3mf_group *g, const uint32_t entries[3],
                                   bool whole, api_corner corners[3]) {
    api_3mf_groups *groups = &properties->groups;
    uint32_t own[] = {entries[0], entries[1], entries[2]};
    if (!fr_job_check(&groups->soup->reader->context->job))
        return NULL;
    if (g->textured && g->stack.count == 1)
        return paint_texture(properties, api_3mf_layer_group(groups, g, 0, own), own, corners);
    if (!g->textured && g->stack.count == 1 && g->stack.on_material)
        return paint_colors(properties, g, entries, true, corners);
    const api_3mf_stack *stack = api_3mf_stack_at(groups, g, entries);
    if (!g->textured &&
        (whole || (api_3mf_has_one_material(groups, g, entries) && api_3mf_blends_linearly(stack))))
        return paint_colors(properties, g, entries, whole, corners);
    api_3mf_sheet plan;
    const api_3mf_sheet *sheet = NULL;
    if (api_3mf_plan_sheet(stack, &plan) && !find_sheet(properties, stack, &plan, &sheet))
        return NULL;
    if (!sheet)
        return api_3mf_add_patch(&properties->atlas, groups, g, entries, corners);
    set_rows(corners, API_UV, api_3mf_layer_group(groups, g, sheet->lead, own), own);
    api_soup_part *part = part_for(properties, sheet, API_3MF_NONE);
    if (part) {
        part->material.color_map = sheet->map;
        part->material.alpha_mode = sheet->translucent ? FR_ALPHA_BLEND : FR_ALPHA_OPAQUE;
    }
    return part;
}

api_soup_part *api_3mf_paint(api_3mf_properties *properties, uint32_t id, const uint32_t entries[3], bool whole,
                             api_corner corners[3]) {
    if (id == API_3MF_NONE)
        return part_for(properties, NULL, API_3MF_NONE);
    api_3mf_group *g = api_3mf_find_group(&properties->groups, id);
    if (!g || entries[0] >= g->count || entries[1] >= g->count || entries[2] >= g->count) {
        if (!properties->warned)
            api_warn(properties->groups.soup->reader->context,
                     "3MF: triangles whose material or colour is missing or not supported were drawn grey");
        properties->warned = true;
        return part_for(properties, NULL, API_3MF_NONE);
    }
    if (g->kind == API_3MF_LAYERS)
        return paint_layers(properties, g, entries, whole, corners);
    if (g->kind == API_3MF_COORDINATES)
        return paint_texture(properties, g, entries, corners);
    return paint_colors(properties, g, entries, whole || g->kind != API_3MF_COLORS, corners);
}
