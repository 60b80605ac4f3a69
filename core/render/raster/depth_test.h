/* The depth test, for the covered samples that the rasteriser queues. An opaque sample goes straight into the
 * visibility buffer, a masked one if its alpha passes, and a blended one is put by for the resolve. */
#ifndef FR_RENDER_RASTER_DEPTH_TEST_H
#define FR_RENDER_RASTER_DEPTH_TEST_H

#include "render/raster/ties.h"
#include "render/shade/shade.h"

static void store_hit(tile *t, size_t hit) {
    uint32_t at = t->hits->at[hit];
    uint64_t old = fr_store_max(t->keys + at, t->hits->keys + hit);
    if (keys_are_close(t, old, t->hits->keys[hit]))
        note_loser(t, at, old, t->hits->keys[hit]);
}

/* store_hit for the whole queue, with the search for ties in vectors. */
static void store_hits(tile *t) {
    const hit_queue *hits = t->hits;
    uint64_t *keys = t->keys;
    size_t count = hits->count;
    if (!t->plan->has_faces) {
        FR_UNROLL
        for (size_t i = 0; i < count; i++)
            fr_store_max(keys + hits->at[i], hits->keys + i);
        return;
    }
    uint64_t old[MAX_HITS + FR_LANES];
    FR_UNROLL
    for (size_t i = 0; i < count; i++)
        old[i] = fr_store_max(keys + hits->at[i], hits->keys + i);
    vfloat least_window = v_splat(t->plan->least_tie_window);
    for (size_t first = 0; first < count; first += FR_LANES) {
        vint ids;
        vint before;
        vint after;
        vi_load_unzipped(old + first, &ids, &before);
        vi_load_unzipped(hits->keys + first, &ids, &after);
        unsigned lanes = vi_signs(may_be_close((vfloat)after, (vfloat)before, least_window));
        for (size_t i; lanes && (i = first + (size_t)__builtin_ctz(lanes)) < count; lanes &= lanes - 1)
            note_loser(t, hits->at[i], old[i], hits->keys[i]);
    }
}

/* The alpha is taken at the sample and not at the pixel's centre, which antialiases the cut. */
static void cut_out(tile *t, batch *b, void *user) {
    (void)user;
    if (b->needs)
        find_base_colors(b, false);
    for (int i = 0; i < b->count; i++)
        if (b->surfaces[i / FR_LANES].base[3][i % FR_LANES] >= b->draw->alpha_cutoff)
            store_hit(t, b->tag[i]);
}

static void flush_translucent_hits(tile *t) {
    const fr_draw *draw = t->draw;
    const hit_queue *hits = t->hits;
    if (draw->alpha_mode == FR_ALPHA_BLEND &&
        !fr_buffer_reserve(&t->transparent_fragments, t->job, hits->count * sizeof(transparent_fragment)))
        t->failed = true;
    for (size_t i = 0; i < hits->count && !t->failed; i++) {
        sample_place p = place_of_key(t, hits->at[i]);
        uint64_t key = hits->keys[i];
        uint64_t stored = t->keys[hits->at[i]];
        if (p.x >= t->busy.right || p.y >= t->busy.bottom || (key < stored && !keys_are_close(t, key, stored)))
            continue;
        if (draw->alpha_mode == FR_ALPHA_BLEND)
            *(transparent_fragment *)fr_buffer_extend(&t->transparent_fragments, t->job,
                                                      sizeof(transparent_fragment)) =
                (transparent_fragment){key, (uint8_t)p.x, (uint8_t)p.y, (uint8_t)p.sample, 0};
        else
            push_fragment(&t->queue, (uint32_t)key, place_of(p.x, p.y, t->plan->samples[p.sample]),
                          (uint32_t)i);
    }
    drain_queue(t, (pass){begin_base_colors, cut_out, NULL});
}

static void flush_hits(tile *t) {
    if (t->draw->alpha_mode == FR_ALPHA_OPAQUE)
        store_hits(t);
    else
        flush_translucent_hits(t);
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
