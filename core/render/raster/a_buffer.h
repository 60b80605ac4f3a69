/* Enters the hits of blended surfaces in the tile's A-buffer. The opaque surfaces are all drawn by then, so a
 * hit that is hidden is dropped at once. */
#ifndef FR_RENDER_RASTER_A_BUFFER_H
#define FR_RENDER_RASTER_A_BUFFER_H

#include "render/raster/hits.h"
#include "render/raster/ties.h"

static bool begin_a_buffer(tile *t) {
    a_buffer *a = &t->transparent;
    int samples = t->plan->color_samples;
    if (!(a->heads = fr_arena_alloc(t->scratch, t->job, (size_t)samples * t->layer_size, sizeof *a->heads)))
        return false;
    for (int sample = 0; sample < samples; sample++)
        memset(a->heads + key_index(t, sample, 0, t->busy.top), 0,
               (size_t)(t->busy.bottom - t->busy.top) * PITCH * sizeof *a->heads);
    return true;
}

/* The four arrays share one block. Their length, an odd number of cache lines, keeps them out of each other's
 * cache sets. */
static bool grow_a_buffer(tile *t) {
    a_buffer *a = &t->transparent;
    size_t capacity = FR_MAX(2 * a->capacity, (size_t)FR_BLENDED_SAMPLES_PER_TILE + 2 * MAX_HITS);
    if (capacity > INT32_MAX / 2)
        return fr_fail(t->job, FR_LIMIT_EXCEEDED, NULL,
                       "too many blended surfaces lie over each other; make some of them opaque");
    size_t length = capacity + (size_t)5 * FR_WIDEST_VECTOR;
    uint32_t *words = fr_arena_alloc(t->scratch, t->job, length, 4 * sizeof *words);
    if (!words)
        return false;
    uint32_t **arrays[] = {&a->id, &a->inverse_depth, &a->next, &a->where};
    for (size_t i = 0; i < FR_COUNT(arrays); i++, words += length) {
        words[0] = 0;
        if (a->count)
            memcpy(words, *arrays[i], a->count * sizeof *words);
        *arrays[i] = words;
    }
    a->count = FR_MAX(a->count, 1);
    a->capacity = capacity;
    return true;
}

/* Of two faces that coincide, the later is in front. */
static __attribute__((noinline)) bool is_hit_in_front(tile *t, size_t hit) {
    uint64_t key = t->hits->keys[hit];
    uint64_t opaque = t->keys[t->hits->at[hit]];
    sample_place place = place_of_key(t, t->hits->at[hit]);
    if (keys_are_close(t, key, opaque) && coincide(t, opaque, key, place.sample, place.x, place.y))
        return (uint32_t)key > (uint32_t)opaque;
    return key > opaque;
}

FR_INLINE unsigned hits_in_front(tile *t, const hit_vector *h, size_t first) {
    vint own = h->busy;
    if (t->rays && t->rays->has_foreign)
        own &= vi_gather(t->rays->owned, (h->y * RAY_PITCH + h->x) & own);
    unsigned lanes = vi_signs(own & (h->inverse_depth > h->stored));
    vint close = own & may_be_close(h->inverse_depth, h->stored, v_splat(t->plan->least_tie_window));
    for (unsigned left = vi_signs(close); left; left &= left - 1) {
        int lane = __builtin_ctz(left);
        lanes = (lanes & ~(1U << lane)) | (unsigned)is_hit_in_front(t, first + lane) << lane;
    }
    return lanes;
}

static void link_blended_hits(tile *t) {
    a_buffer *a = &t->transparent;
    t->failed = t->failed || (!a->heads && !begin_a_buffer(t)) ||
                (a->count + t->hits->count >= a->capacity && !grow_a_buffer(t));
    a_buffer to = *a; /* which no store can change */
    for (size_t first = 0, end = t->failed ? 0 : t->hits->count; first < end; first += FR_LANES) {
        hit_vector h = load_hits(t, first);
        unsigned lanes = hits_in_front(t, &h, first);
        vi_store_packed(to.id + to.count, h.id, lanes);
        vi_store_packed(to.inverse_depth + to.count, (vint)h.inverse_depth, lanes);
        vi_store_packed(to.where + to.count, h.x << 8 | h.y << 24 | h.sample, lanes);
        if (h.consecutive && fr_lane_count(lanes) == FR_LANES) {
            vi_store(to.next + to.count, vi_load(to.heads + h.at[0]));
            vi_store(to.heads + h.at[0], vi_lanes() + (int32_t)to.count);
            to.count += FR_LANES;
            continue;
        }
        for (; lanes; lanes &= lanes - 1) {
            uint32_t *head = to.heads + t->hits->at[first + __builtin_ctz(lanes)];
            to.next[to.count] = *head;
            *head = (uint32_t)to.count++;
        }
    }
    a->count = to.count;
    t->drawn |= has_transparent(t);
}

#endif
