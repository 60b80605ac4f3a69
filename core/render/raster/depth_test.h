/* The depth test, for the covered samples that the rasteriser queues. An opaque sample goes straight into the
 * visibility buffer, a masked one if its alpha passes, and a blended one is put by for the resolve. */
#ifndef FR_RENDER_RASTER_DEPTH_TEST_H
#define FR_RENDER_RASTER_DEPTH_TEST_H

#include "render/raster/ties.h"
#include "render/shade/shade.h"

static __attribute__((noinline, cold)) void note_if_close(tile *t, uint32_t at, uint64_t old, uint64_t key) {
    if (keys_are_close(t, old, key))
        note_loser(t, at, old, key);
}

/* Keys that are `reach` or more apart cannot be close. */
FR_INLINE void store_hit(tile *t, uint64_t *keys, uint32_t at, uint64_t key, uint64_t reach) {
    uint64_t old = keys[at];
    __asm__(""
            : "+r"(old), "+r"(key)); /* GCC would move them to vector registers and back, at twice the cost */
    keys[at] = FR_MAX(old, key);
    if (__builtin_expect(key - old + reach < 2 * reach, 0))
        note_if_close(t, at, old, key);
}

static uint64_t reach_of_ties(const tile *t) {
    if (!t->plan->has_faces)
        return 0;
    vint least = (vint)v_splat(FR_MOST_INVERSE_DEPTH);
    for (size_t first = 0; !t->plan->perspective && first < t->hits->count; first += FR_LANES) {
        vint ids;
        vint depths;
        vi_load_unzipped(t->hits->keys + first, &ids, &depths);
        least = vi_min(least, vi_select(vi_lanes() < (int32_t)(t->hits->count - first), depths, least));
    }
    return (uint64_t)tie_steps(t, (vfloat)vi_splat(vi_least(least)))[0] << 32;
}

static void store_hits(tile *t) {
    const hit_queue *hits = t->hits;
    uint64_t *keys = t->keys;
    uint64_t reach = reach_of_ties(t);
#pragma GCC unroll 4
    for (size_t i = 0, count = hits->count; i < count; i++)
        store_hit(t, keys, hits->at[i], hits->keys[i], reach);
}

/* The alpha is taken at the sample and not at the pixel's centre, which antialiases the cut. */
static void cut_out(tile *t, batch *b, void *reach) {
    if (b->needs)
        find_base_colors(b, false);
    for (int i = 0; i < b->count; i++)
        if (b->surfaces[i / FR_LANES].base[3][i % FR_LANES] >= b->draw->alpha_cutoff)
            store_hit(t, t->keys, t->hits->at[b->tag[i]], t->hits->keys[b->tag[i]], *(uint64_t *)reach);
}

/* A vector of hits that are in the busy part, and not behind what is drawn so far. */
typedef struct showing_hits {
    vint id, inverse_depth, sample, x, y;
    unsigned lanes;
} showing_hits;

/* The half keeps the quotient too far from an integer for rounding to matter. */
FR_INLINE vint quotient(vint dividend, int divisor) {
    return vi_truncate((v_from_int(dividend) + 0.5F) * (1 / (float)divisor));
}

FR_INLINE showing_hits find_showing_hits(const tile *t, size_t first) {
    showing_hits h;
    vint real = vi_lanes() < (int32_t)(t->hits->count - first);
    vint at = vi_load(t->hits->at + first) & real;
    vi_load_unzipped(t->hits->keys + first, &h.id, &h.inverse_depth);
    h.sample = quotient(at, t->layer_size);
    vint within_layer = at - h.sample * t->layer_size;
    h.y = quotient(within_layer, PITCH);
    h.x = within_layer - h.y * PITCH;
    vint busy = real & (h.x < t->busy.right) & (h.y < t->busy.bottom);
    vfloat own = (vfloat)(h.inverse_depth & busy);
    vfloat stored = (vfloat)(vi_gather(t->keys, 2 * at + 1) & busy);
    h.lanes = vi_signs(busy & (own + tie_window(own, v_splat(t->plan->least_tie_window)) > stored));
    return h;
}

static void put_by_blended_hits(tile *t) {
    fr_buffer *kept = &t->transparent_fragments;
    if (t->failed ||
        !fr_buffer_reserve(kept, t->job, (t->hits->count + FR_LANES) * sizeof(transparent_fragment))) {
        t->failed = true;
        return;
    }
    for (size_t first = 0; first < t->hits->count; first += FR_LANES) {
        showing_hits h = find_showing_hits(t, first);
        transparent_vector found = {h.id, h.inverse_depth, h.x | h.y << 8 | h.sample << 16};
        kept->size +=
            sizeof(transparent_fragment) *
            store_transparent((transparent_fragment *)((char *)kept->data + kept->size), found, h.lanes);
    }
}

static void test_masked_hits(tile *t) {
    for (size_t first = 0; first < t->hits->count; first += FR_LANES) {
        showing_hits h = find_showing_hits(t, first);
        for (unsigned lanes = h.lanes; lanes; lanes &= lanes - 1) {
            int i = __builtin_ctz(lanes);
            push_fragment(&t->queue, (uint32_t)h.id[i], place_of(h.x[i], h.y[i], t->plan->samples[h.sample[i]]),
                          (uint32_t)(first + i));
        }
    }
    drain_queue(t, (pass){begin_base_colors, cut_out, &(uint64_t){reach_of_ties(t)}});
}

static void flush_hits(tile *t) {
    if (t->draw->alpha_mode == FR_ALPHA_OPAQUE)
        store_hits(t);
    else if (t->draw->alpha_mode == FR_ALPHA_BLEND)
        put_by_blended_hits(t);
    else
        test_masked_hits(t);
    t->hits->count = 0;
}

FR_INLINE void make_room_for_hits(tile *t, size_t count) {
    if (t->hits->count > MAX_HITS - count)
        flush_hits(t);
}

/* Takes room for a whole vector, and returns the new count. */
FR_INLINE size_t push_hits(hit_queue *hits, size_t count, unsigned lanes, vint at, vint id,
                           vfloat inverse_depth) {
    vi_store_packed(hits->at + count, at, lanes);
    vi_store_zipped(hits->keys + count, vi_pack(id, lanes), vi_pack((vint)inverse_depth, lanes));
    return count + (size_t)fr_lane_count(lanes);
}

#endif
