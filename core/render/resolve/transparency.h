/* Shades the nodes of the A-buffer, for a look to lay over each other. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENCY_H
#define FR_RENDER_RESOLVE_TRANSPARENCY_H

#include "render/resolve/transparent_lists.h"
#include "render/shade/pass.h"

enum { BAND_PIXELS = BAND_ROWS * FR_MAX_TILE_WIDTH };

/* Where the nodes from `first` on stop being of one draw. A primitive's nodes all lie in one such run. */
static size_t end_of_run(const a_buffer *a, size_t first, const fr_draw *draw) {
    for (;; first += FR_LANES) {
        vint id = vi_load(a->id + first);
        unsigned others =
            vi_signs((id < (int32_t)draw->first_id) | (id >= (int32_t)(draw->first_id + draw->set->count)));
        if (others)
            return first + (size_t)__builtin_ctz(others);
    }
}

FR_INLINE vint centers_of(const uint32_t *where) {
    return (vi_load(where) & ~255) + (int32_t)place_of(0, 0, (fr_sample){0});
}

/* With one sample a pixel, each node is a fragment, and is tagged with its own number. */
static void shade_nodes(tile *t, const pass *shading, const fr_draw *draw, size_t first, size_t end) {
    const a_buffer a = t->transparent;
    fragments list = t->queue;
    for (; first < end && !t->failed; first += list.count) {
        list.count = FR_MIN(end - first, MAX_HITS);
        for (size_t at = 0; at < list.count; at += FR_LANES) {
            vi_store(list.id + at, vi_load(a.id + first + at));
            vi_store(list.place + at, centers_of(a.where + first + at));
            vi_store(list.tag + at, vi_lanes() + (int32_t)(first + at));
        }
        repeat_last(&list);
        run_pass(t, shading, draw, &list);
    }
}

/* What it takes to make one fragment of the samples that a primitive has in a pixel. */
typedef struct merger {
    fragments list;     /* of one run, tagged with the sum of their sample_terms */
    uint32_t *table;    /* a hash table of the fragments' indices, with room for four words a node */
    uint32_t *colors;   /* for each node, the tag of its fragment */
    uint32_t first_tag; /* of the run */
} merger;

/* Whether a node begins a fragment is hard to foresee, so no branch asks. Each is entered after the last
 * fragment, where an empty slot of the table leads, and stays there only if it is found there. */
static void merge_samples(const tile *t, merger *m, size_t first, size_t end) {
    const a_buffer a = t->transparent;
    fragments to = m->list;
    uint32_t *table = m->table;
    int bits = 65 - __builtin_clzll(end - first);
    size_t mask = ((size_t)1 << bits) - 1;
    memset(table, 255, (mask + 1) * sizeof *table);
    to.count = 0;
    for (size_t node = first; node < end; node++) {
        uint32_t id = a.id[node];
        uint32_t center = (a.where[node] & ~255U) + place_of(0, 0, (fr_sample){0});
        size_t slot = ((uint64_t)id << 32 | center) * 0x9E3779B97F4A7C15 >> (64 - bits);
        to.id[to.count] = id;
        to.place[to.count] = center;
        to.tag[to.count] = 0;
        size_t found;
        for (;; slot = (slot + 1) & mask) {
            found = FR_MIN(table[slot], to.count);
            if (((to.id[found] ^ id) | (to.place[found] ^ center)) == 0)
                break;
        }
        table[slot] = (uint32_t)found;
        to.count += found == to.count;
        to.tag[found] += (uint32_t)t->sample_terms[a.where[node] & 255];
        m->colors[node] = m->first_tag + (uint32_t)found;
    }
    m->list.count = to.count;
}

/* Each fragment is shaded at the same place as an opaque one would be. */
static void shade_merged(tile *t, const pass *shading, const fr_draw *draw, merger *m) {
    fragments *list = &m->list;
    repeat_last(list);
    for (size_t at = 0; at < list->count; at += FR_LANES) {
        vi_store(list->place + at,
                 (vint)((vuint)vi_load(list->place + at) + (vuint)mean_of_samples(vi_load(list->tag + at))));
        vi_store(list->tag + at, vi_lanes() + (int32_t)(m->first_tag + at));
    }
    repeat_last(list);
    for (size_t at = 0; at < list->count && !t->failed; at += MAX_RUN)
        run_pass(
            t, shading, draw,
            &(fragments){FR_MIN(list->count - at, MAX_RUN), list->id + at, list->place + at, list->tag + at});
    m->first_tag += (uint32_t)list->count;
}

static bool begin_merging(tile *t, merger *m) {
    size_t size = t->transparent.count + FR_LANES;
    uint32_t *words = fr_arena_alloc(t->scratch, t->job, size, (4 + 4) * sizeof *words);
    if (!words)
        return false;
    *m = (merger){{0, words, words + size, words + 2 * size}, words + 4 * size, words + 3 * size, 1};
    m->colors[0] = 0;
    return true;
}

/* Shades each primitive once in each pixel that shows it. `shading` gets the fragments with tags that count up
 * from 1 and stay below the number of nodes, and is to keep each one's colour at its tag. `tags` becomes the
 * tag for each node, or NULL if that is the node's own number. */
static bool shade_transparent(tile *t, pass shading, const uint32_t **tags) {
    const a_buffer *a = &t->transparent;
    merger m = {0};
    if (t->plan->color_samples > 1 && !begin_merging(t, &m))
        return false;
    vi_store(a->id + a->count, vi_splat(0)); /* which ends the last run */
    vi_store(a->where + a->count, vi_splat(0));
    for (size_t first = 1, end; first < a->count && !t->failed; first = end) {
        const fr_draw *draw = fr_draw_of_id(t->plan, a->id[first]);
        end = end_of_run(a, first, draw);
        if (m.colors) {
            merge_samples(t, &m, first, end);
            shade_merged(t, &shading, draw, &m);
        } else {
            shade_nodes(t, &shading, draw, first, end);
        }
    }
    *tags = m.colors;
    return !t->failed;
}

#endif
