/* The depth test, for the covered samples that the rasteriser queues. An opaque sample goes straight into the
 * visibility buffer, a masked one if its alpha passes, and a blended one goes into the A-buffer. */
#ifndef FR_RENDER_RASTER_DEPTH_TEST_H
#define FR_RENDER_RASTER_DEPTH_TEST_H

#include "render/raster/a_buffer.h"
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

static void test_masked_hits(tile *t) {
    for (size_t first = 0; first < t->hits->count; first += FR_LANES) {
        hit_vector h = load_hits(t, first);
        vfloat reach = h.inverse_depth + tie_window(h.inverse_depth, v_splat(t->plan->least_tie_window));
        for (unsigned lanes = vi_signs(h.busy & (reach > h.stored)); lanes; lanes &= lanes - 1) {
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
        link_blended_hits(t);
    else
        test_masked_hits(t);
    t->hits->count = 0;
}

FR_INLINE void make_room_for_hits(tile *t, size_t count) {
    if (t->hits->count > MAX_HITS - count)
        flush_hits(t);
}

#endif
