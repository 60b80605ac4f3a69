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

/* Drops the tile's transparent fragments that are hidden, and returns how many are left. */
static size_t keep_those_in_front(tile *t) {
    transparent_fragment *all = t->transparent_fragments.data;
    size_t count = t->transparent_fragments.size / sizeof *all;
    size_t kept = 0;
    for (size_t first = 0; first < count; first += FR_LANES) {
        transparent_vector v = load_transparent(all + first);
        vint real = vi_lanes() < (int32_t)FR_MIN(count - first, FR_LANES);
        vint where = v.where & real;
        vint at = (where >> 16) * t->layer_size + (where >> 8 & 255) * PITCH + (where & 255);
        vfloat own = (vfloat)(v.inverse_depth & real);
        vfloat opaque = (vfloat)vi_gather(t->keys, 2 * at + 1);
        unsigned lanes = vi_signs(real & (own > opaque));
        unsigned close = vi_signs(real & may_be_close(own, opaque, v_splat(t->plan->least_tie_window)));
        for (; close; close &= close - 1) {
            int lane = __builtin_ctz(close);
            lanes = (lanes & ~(1U << lane)) | (unsigned)is_in_front(t, all + first + lane) << lane;
        }
        bool untouched = kept == first && fr_lane_count(lanes) == FR_LANES;
        kept += untouched ? FR_LANES : store_transparent(all + kept, v, lanes);
    }
    t->transparent_fragments.size = kept * sizeof *all;
    t->drawn |= kept > 0;
    return kept;
}

static bool list_by_pixel(tile *t, transparent_lists *lists) {
    size_t pixels = (size_t)FR_MAX_TILE_WIDTH * t->plan->tile_height;
    const transparent_fragment *all = t->transparent_fragments.data;
    size_t count = t->transparent_fragments.size / sizeof *all;
    size_t *starts = lists->starts = fr_arena_zeroed(t->scratch, t->job, pixels + 1, sizeof *starts);
    transparent_fragment *listed = lists->transparent_fragments =
        starts ? fr_arena_alloc(t->scratch, t->job, count + FR_LANES, sizeof *listed) : NULL;
    if (!listed)
        return false;
    for (size_t i = 0; i < count; i++)
        starts[pixel_of(all + i)]++;
    for (size_t pixel = 0, sum = 0; pixel <= pixels; pixel++)
        starts[pixel] = sum += starts[pixel];
    for (size_t i = count; i-- > 0;)
        listed[--starts[pixel_of(all + i)]] = all[i];
    return true;
}

/* Fills in all but the colours. */
static inline bool group_transparent(tile *t, transparent_lists *lists) {
    keep_those_in_front(t);
    return list_by_pixel(t, lists);
}

static bool nearest_first(const void *first, const void *second, const void *user) {
    (void)user;
    const transparent_fragment *a = first;
    const transparent_fragment *b = second;
    return a->sample != b->sample ? a->sample < b->sample : a->key > b->key;
}

static void sort_transparent(tile *t, transparent_fragment *transparent_fragments, size_t count) {
    t->failed = t->failed || !fr_sort(t->job, transparent_fragments, count, sizeof *transparent_fragments,
                                      nearest_first, NULL);
}

enum { LEAST_RANKED = 5, MOST_RANKED = 256 };

/* Sorts without a branch, in any order equally fast: a fragment's place is the number of those that precede it.
 * It compares the sample and most of the inverse depth, and gives up if two have the same. */
static bool sort_by_rank(transparent_fragment *transparent_fragments, size_t count) {
    int32_t orders[MOST_RANKED];
    int32_t ranks[MOST_RANKED];
    transparent_fragment given[MOST_RANKED];
    for (size_t first = 0; first < count; first += FR_LANES) {
        transparent_vector v = load_transparent(transparent_fragments + first);
        vi_store(orders + first, (~v.where >> 16 & 15) << 27 | v.inverse_depth >> 4);
        memcpy(given + first, transparent_fragments + first, FR_LANES * sizeof *given);
    }
    size_t sum = 0;
    for (size_t first = 0; first < count; first += FR_LANES) {
        vint own = vi_load(orders + first);
        vint rank = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            rank += (vint)(((vuint)own - (uint32_t)orders[i]) >> 31);
        vi_store(ranks + first, rank);
    }
    for (size_t i = 0; i < count; i++)
        sum += (size_t)ranks[i];
    if (sum != count * (count - 1) / 2)
        return false;
    for (size_t i = 0; i < count; i++)
        transparent_fragments[ranks[i]] = given[i];
    return true;
}

/* For one pixel's list. Faces that coincide take one inverse depth, so that they lie in the order of their ids.
 */
static void sort_by_depth(tile *t, transparent_fragment *transparent_fragments, size_t count) {
    if (count < 2)
        return;
    if (count < LEAST_RANKED || count > MOST_RANKED || !sort_by_rank(transparent_fragments, count))
        sort_transparent(t, transparent_fragments, count);
    bool moved = false;
    for (transparent_fragment *v = transparent_fragments + 1; v < transparent_fragments + count; v++) {
        uint64_t leveled = v[-1].key >> 32 << 32 | (uint32_t)v->key;
        if (keys_are_close(t, v[-1].key, v->key) && v->sample == v[-1].sample && leveled != v->key &&
            coincide(t, v[-1].key, v->key, v->sample, v->x, v->y)) {
            v->key = leveled;
            moved = true;
        }
    }
    if (moved)
        sort_transparent(t, transparent_fragments, count);
}

#endif
