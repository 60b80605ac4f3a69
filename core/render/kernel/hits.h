/* The depth test, for the covered samples that the rasteriser queues. An opaque sample goes straight into the
 * visibility buffer, a masked one if its alpha passes, and a blended one is put by for the resolve. */
#ifndef FR_KERNEL_HITS_H
#define FR_KERNEL_HITS_H

#include "render/kernel/shade.h"

FR_INLINE void store_hit(uint64_t *keys, const hit_queue *hits, size_t hit) {
    fr_store_max(keys + hits->at[hit], hits->keys + hit);
}

/* The alpha is taken at the sample and not at the pixel's centre, which antialiases the cut. */
static void cut_out(tile *t, batch *b, void *user) {
    (void)user;
    if (b->needs)
        find_base_colors(b, false);
    for (int i = 0; i < b->count; i++)
        if (b->surfaces[i / FR_LANES].base[3][i % FR_LANES] >= b->draw->alpha_cutoff)
            store_hit(t->keys, t->hits, b->tag[i]);
}

static void flush_translucent_hits(tile *t) {
    const fr_draw *draw = t->draw;
    const hit_queue *hits = t->hits;
    if (draw->alpha_mode == FR_ALPHA_BLEND && !fr_buffer_reserve(&t->veils, t->job, hits->count * sizeof(veil)))
        t->failed = true;
    for (size_t i = 0; i < hits->count && !t->failed; i++) {
        int within_layer = (int)hits->at[i] % t->layer_size;
        int x = within_layer % PITCH;
        int y = within_layer / PITCH;
        uint64_t key = hits->keys[i];
        if (x >= t->busy.right || y >= t->busy.bottom || key < t->keys[hits->at[i]])
            continue;
        int sample = (int)hits->at[i] / t->layer_size;
        if (draw->alpha_mode == FR_ALPHA_BLEND)
            *(veil *)fr_buffer_extend(&t->veils, t->job, sizeof(veil)) =
                (veil){key, (uint8_t)x, (uint8_t)y, (uint8_t)sample, 0};
        else
            push_fragment(&t->queue, (uint32_t)key, place_of(x, y, t->plan->samples[sample]), (uint32_t)i);
    }
    drain_queue(t, (pass){begin_base_colors, cut_out, NULL});
}

static void flush_hits(tile *t) {
    hit_queue *hits = t->hits;
    if (t->draw->alpha_mode == FR_ALPHA_OPAQUE) {
        uint64_t *keys = t->keys;
        size_t count = hits->count;
        FR_UNROLL
        for (size_t i = 0; i < count; i++)
            store_hit(keys, hits, i);
    } else {
        flush_translucent_hits(t);
    }
    hits->count = 0;
}

FR_INLINE void make_room_for_hits(tile *t, size_t count) {
    if (t->hits->count > MAX_HITS - count)
        flush_hits(t);
}

/* Takes room for a whole vector, and returns the new count. */
FR_INLINE size_t push_hits(hit_queue *hits, size_t count, unsigned lanes, vint at, vint id, vfloat nearness) {
    vi_store_packed(hits->at + count, at, lanes);
    vi_store_zipped(hits->keys + count, vi_pack(id, lanes), vi_pack((vint)nearness, lanes));
    return count + (size_t)fr_lane_count(lanes);
}

#endif
