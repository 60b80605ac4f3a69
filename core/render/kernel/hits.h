/* The depth test, for the covered samples that the rasteriser queues. An opaque sample goes straight into the
 * visibility buffer, a masked one if its alpha passes, and a blended one is put by for the resolve. */
#ifndef FR_KERNEL_HITS_H
#define FR_KERNEL_HITS_H

#include "render/kernel/shade.h"

static void store_key(uint64_t *stored, uint64_t key) {
    *stored = key > *stored ? key : *stored;
}

/* The alpha is taken at the sample and not at the pixel's centre, which antialiases the cut. */
static void cut_out(tile *t, batch *b, void *user) {
    (void)user;
    find_base_colors(b, false);
    const hit_queue *hits = t->hits;
    for (int i = 0; i < b->count; i++) {
        uint32_t hit = b->tag[i];
        if (b->surfaces[i / FR_LANES].color[3][i % FR_LANES] >= b->draw->alpha_cutoff)
            store_key(t->keys + hits->at[hit], key_of(hits->nearness[hit], hits->id[hit]));
    }
}

static void flush_translucent_hits(tile *t, const fr_draw *draw) {
    const hit_queue *hits = t->hits;
    if (draw->alpha_mode == FR_ALPHA_BLEND && !fr_buffer_reserve(&t->veils, t->job, hits->count * sizeof(veil)))
        t->failed = true;
    for (int i = 0; i < hits->count && !t->failed; i++) {
        int within_layer = (int)hits->at[i] % t->layer_size;
        int x = within_layer % t->pitch;
        int y = within_layer / t->pitch;
        uint64_t key = key_of(hits->nearness[i], hits->id[i]);
        if (x >= t->busy.right || y >= t->busy.bottom || key < t->keys[hits->at[i]])
            continue;
        int sample = (int)hits->at[i] / t->layer_size;
        if (draw->alpha_mode == FR_ALPHA_BLEND)
            *(veil *)fr_buffer_extend(&t->veils, t->job, sizeof(veil)) =
                (veil){key, (uint8_t)x, (uint8_t)y, (uint8_t)sample, 0};
        else
            push_fragment(&t->queue, hits->id[i], place_of(x, y, t->plan->samples[sample]), (uint32_t)i);
    }
    drain_queue(t, (pass){base_color_needs, cut_out, NULL});
}

static void flush_hits(tile *t, const fr_draw *draw) {
    hit_queue *hits = t->hits;
    if (draw->alpha_mode == FR_ALPHA_OPAQUE) {
        uint64_t *keys = t->keys;
        for (int i = 0, count = hits->count; i < count; i++)
            store_key(keys + hits->at[i], key_of(hits->nearness[i], hits->id[i]));
    } else {
        flush_translucent_hits(t, draw);
    }
    hits->count = 0;
}

FR_INLINE void make_room_for_hits(tile *t, const fr_draw *draw, int count) {
    if (t->hits->count > MAX_HITS - count)
        flush_hits(t, draw);
}

/* Takes room for a whole vector, and returns the new count. */
FR_INLINE int push_hits(hit_queue *hits, int count, unsigned lanes, vint at, vint id, vfloat nearness) {
    vi_store_packed(hits->at + count, at, lanes);
    vi_store_packed(hits->id + count, id, lanes);
    vi_store_packed(hits->nearness + count, (vint)nearness, lanes);
    return count + fr_lane_count(lanes);
}

#endif
