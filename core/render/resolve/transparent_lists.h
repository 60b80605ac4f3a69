/* The samples of blended surfaces that are in front of the opaque ones, by pixel and in order of depth. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENT_LISTS_H
#define FR_RENDER_RESOLVE_TRANSPARENT_LISTS_H

#include "base/sort.h"
#include "render/raster/ties.h"

/* A tile's transparent fragments, by pixel. */
typedef struct transparent_lists {
    transparent_fragment *transparent_fragments;
    size_t *starts;
    quad *colors; /* linear, with straight alpha */
} transparent_lists;

FR_INLINE int pixel_of(const transparent_fragment *v) {
    return v->y * FR_MAX_TILE_WIDTH + v->x;
}

static bool is_in_front(tile *t, const transparent_fragment *v) {
    uint64_t opaque = *key_at(t, v->sample, v->x, v->y);
    if (keys_are_close(t, v->key, opaque) && coincide(t, opaque, v->key, v->sample, v->x, v->y))
        return (uint32_t)v->key > (uint32_t)opaque;
    return v->key > opaque;
}

static bool group_transparent(tile *t, transparent_lists *lists) {
    enum { PIXELS = FR_MAX_TILE_WIDTH * FR_MAX_TILE_HEIGHT };
    const transparent_fragment *all = t->transparent_fragments.data;
    size_t count = t->transparent_fragments.size / sizeof(transparent_fragment);
    if (!(lists->starts = fr_arena_zeroed(t->scratch, t->job, PIXELS + 1, sizeof *lists->starts)) ||
        !(lists->transparent_fragments =
              fr_arena_alloc(t->scratch, t->job, count, sizeof *lists->transparent_fragments)) ||
        !(lists->colors = fr_arena_alloc(t->scratch, t->job, count, sizeof *lists->colors)))
        return false;
    for (size_t i = 0; i < count; i++)
        lists->starts[pixel_of(all + i)] += is_in_front(t, all + i);
    for (int pixel = 0; pixel < PIXELS; pixel++)
        lists->starts[pixel + 1] += lists->starts[pixel];
    for (size_t i = count; i-- > 0;)
        if (is_in_front(t, all + i))
            lists->transparent_fragments[--lists->starts[pixel_of(all + i)]] = all[i];
    t->drawn |= lists->starts[PIXELS] > 0;
    return true;
}

static bool nearest_first(const void *first, const void *second, const void *user) {
    (void)user;
    const transparent_fragment *a = first;
    const transparent_fragment *b = second;
    return a->sample != b->sample ? a->sample < b->sample : a->key > b->key;
}

FR_INLINE void sort_transparent(tile *t, transparent_fragment *transparent_fragments, size_t count,
                                fr_order *precedes) {
    t->failed = t->failed ||
                !fr_sort(t->job, transparent_fragments, count, sizeof *transparent_fragments, precedes, NULL);
}

/* Faces that coincide take one inverse depth, so that they lie in the order of their ids. */
static void sort_by_depth(tile *t, transparent_fragment *transparent_fragments, size_t count) {
    sort_transparent(t, transparent_fragments, count, nearest_first);
    bool moved = false;
    for (transparent_fragment *v = transparent_fragments + 1; v < transparent_fragments + count; v++) {
        uint64_t leveled = v[-1].key >> 32 << 32 | (uint32_t)v->key;
        if (v->sample == v[-1].sample && leveled != v->key && keys_are_close(t, v[-1].key, v->key) &&
            coincide(t, v[-1].key, v->key, v->sample, v->x, v->y)) {
            v->key = leveled;
            moved = true;
        }
    }
    if (moved)
        sort_transparent(t, transparent_fragments, count, nearest_first);
}

#endif
