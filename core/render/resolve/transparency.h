/* Blended surfaces: each sample's are put in order of depth, for a look to lay over each other. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENCY_H
#define FR_RENDER_RESOLVE_TRANSPARENCY_H

#include "render/resolve/transparent_lists.h"
#include "render/shade/pass.h"

enum { BAND_PIXELS = BAND_ROWS * FR_MAX_TILE_WIDTH };

/* Where the samples from `first` on stop being of one draw. A primitive's samples all lie in one such run. */
static size_t end_of_run(const transparent_fragment *all, size_t first, size_t count, const fr_draw *draw) {
    while (first < count && (uint32_t)all[first].key - draw->first_id < draw->set->count)
        first++;
    return first;
}

FR_INLINE uint32_t center_of(const transparent_fragment *v) {
    return place_of(v->x, v->y, (fr_sample){0});
}

/* Each sample is a fragment. `colored` is the index of the first one's colour. */
static void list_samples(transparent_fragment *run, size_t count, uint32_t colored, fragments *to) {
    for (size_t first = 0; first < count; first += FR_LANES) {
        transparent_vector v = load_transparent(run + first);
        vi_store(to->id + first, v.id);
        vi_store(to->place + first,
                 ((v.where & 255) << 8 | (v.where & 63 << 8) << 16) + (int32_t)place_of(0, 0, (fr_sample){0}));
    }
    for (size_t i = 0; i < count; i++)
        run[i].shaded = colored + (uint32_t)i;
    to->count = count;
}

/* The samples of a primitive in a pixel become one fragment, at the same place as an opaque one would be.
 * `table` has room for four words a sample. */
static void merge_samples(const tile *t, transparent_fragment *run, size_t count, uint32_t colored,
                          uint32_t *table, fragments *to) {
    int bits = 65 - __builtin_clzll(count);
    size_t mask = ((size_t)1 << bits) - 1;
    memset(table, 0, (mask + 1) * sizeof *table); /* 1 + a fragment's index */
    to->count = 0;
    for (transparent_fragment *v = run; v < run + count; v++) {
        uint32_t id = (uint32_t)v->key;
        uint32_t center = center_of(v);
        size_t slot = ((uint64_t)id * FR_MAX_TILE_WIDTH * FR_MAX_TILE_HEIGHT + (uint64_t)pixel_of(v)) *
                          0x9E3779B97F4A7C15 >>
                      (64 - bits);
        while (table[slot] && (to->id[table[slot] - 1] != id || to->place[table[slot] - 1] != center))
            slot = (slot + 1) & mask;
        if (!table[slot]) {
            push_fragment(to, id, center, 0);
            table[slot] = (uint32_t)to->count;
        }
        to->tag[table[slot] - 1] += (uint32_t)t->sample_terms[v->sample];
        v->shaded = colored + table[slot] - 1;
    }
    repeat_last(to);
    for (size_t at = 0; at < to->count; at += FR_LANES)
        vi_store(to->place + at,
                 (vint)((vuint)vi_load(to->place + at) + (vuint)mean_of_samples(vi_load(to->tag + at))));
}

/* Tags each fragment with the index of its colour, and hands them on a queue's worth at a time. */
static void shade_run(tile *t, const pass *shading, const fr_draw *draw, fragments *list, uint32_t colored) {
    for (size_t at = 0; at < list->count; at += FR_LANES)
        vi_store(list->tag + at, (vint)((vuint)vi_lanes() + colored + (uint32_t)at));
    repeat_last(list);
    for (size_t at = 0; at < list->count && !t->failed; at += MAX_RUN)
        run_pass(
            t, shading, draw,
            &(fragments){FR_MIN(list->count - at, MAX_RUN), list->id + at, list->place + at, list->tag + at});
}

/* A pixel's colours are read together, and long runs of one length would put them all in one set of the cache.
 * So a gap follows each run, of a cache line at most. */
FR_INLINE size_t gap_after(size_t colors) {
    return FR_MIN(colors / 16, 4);
}

/* No tag of shade_transparent reaches this. */
FR_INLINE size_t most_transparent_colors(const tile *t) {
    size_t count = t->transparent_fragments.size / sizeof(transparent_fragment);
    return count + count / 16;
}

/* Shades each primitive once in each pixel that shows it, and then fills in the lists. `shading` is to leave a
 * fragment's colour in the lists at its tag. It gets them in the order of drawing, with tags that count up. */
static bool shade_transparent(tile *t, transparent_lists *lists, pass shading) {
    transparent_fragment *all = t->transparent_fragments.data;
    size_t count = keep_those_in_front(t);
    size_t size = count + FR_LANES;
    bool merges = t->plan->color_samples > 1;
    uint32_t *words = fr_arena_alloc(t->scratch, t->job, size, (merges ? 3 + 4 : 3) * sizeof *words);
    if (!words || !(lists->colors =
                        fr_arena_alloc(t->scratch, t->job, most_transparent_colors(t), sizeof *lists->colors)))
        return false;
    fragments list = {0, words, words + size, words + 2 * size};
    uint32_t colored = 0;
    for (size_t first = 0, end; first < count && !t->failed; first = end) {
        const fr_draw *draw = fr_draw_of_id(t->plan, (uint32_t)all[first].key);
        end = end_of_run(all, first, count, draw);
        if (merges)
            merge_samples(t, all + first, end - first, colored, words + 3 * size, &list);
        else
            list_samples(all + first, end - first, colored, &list);
        shade_run(t, &shading, draw, &list, colored);
        colored += (uint32_t)(list.count + gap_after(list.count));
    }
    return !t->failed && list_by_pixel(t, lists);
}

#endif
