/* Packs the covered pixels of a tile into full vectors of fragments, and hands them on one draw at a time. */
#ifndef FR_KERNEL_QUEUE_H
#define FR_KERNEL_QUEUE_H

#include "render/draws.h"
#include "render/kernel/shade.h"

FR_INLINE void push_fragments(fragments *to, vint mask, vint id, vint place, vint tag) {
    unsigned lanes = vi_signs(mask);
    vi_store_packed(to->id + to->count, id, lanes);
    vi_store_packed(to->place + to->count, place, lanes);
    vi_store_packed(to->tag + to->count, tag, lanes);
    to->count += (size_t)fr_lane_count(lanes);
}

FR_INLINE void push_fragment(fragments *to, uint32_t id, uint32_t place, uint32_t tag) {
    to->id[to->count] = id;
    to->place[to->count] = place;
    to->tag[to->count++] = tag;
}

/* The ids in a vector of keys, and 0 outside the mask. */
FR_INLINE vint load_ids(const uint64_t *keys, vint mask) {
    vint ids;
    vint nearness;
    vi_unzip(vi_load(keys), vi_load(keys + FR_LANES / 2), &ids, &nearness);
    return ids & mask;
}

/* One fragment for each primitive in each pixel, the later primitive first, tagged with a bit for each sample.
 * One that covers only part of the pixel is shaded at its last sample, as the centre may be far off a sliver.
 */
FR_INLINE void push_samples(fragments *to, const tile *t, const uint64_t *keys, int count, vint within,
                            vint place) {
    vint ids[FR_MAX_SAMPLES];
    vint latest = {0};
    FR_UNROLL
    for (int sample = 0; sample < count; sample++) {
        ids[sample] = load_ids(keys + sample * t->layer_size, within);
        latest = vi_max(latest, ids[sample]);
    }
    while (vi_any(latest > 0)) {
        vint samples = {0};
        vint offset = {0};
        vint next = {0};
        FR_UNROLL
        for (int sample = 0; sample < count; sample++) {
            vint same = ids[sample] == latest;
            samples |= same & 1 << sample;
            offset = vi_select(same, vi_splat(t->sample_places[sample]), offset);
            ids[sample] &= ~same;
            next = vi_max(next, ids[sample]);
        }
        push_fragments(to, latest > 0, latest, place | (offset & (samples != (1 << count) - 1)), samples);
        latest = next;
    }
}

/* Queues what some rows of the tile show in `count` layers from `first`. */
static void queue_rows(tile *t, int top, int bottom, int first, int count) {
    fragments queue = t->queue;
    queue.count = 0;
    for (int y = top; y < bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x += FR_LANES) {
            const uint64_t *keys = key_at(t, first, x, y);
            vint within = vi_lanes() < t->busy.right - x;
            vint place = vi_lanes() + (int32_t)place_of(x, y, (fr_sample){0});
            if (count == 1) {
                vint ids = load_ids(keys, within);
                push_fragments(&queue, ids > 0, ids, place, vi_splat(1));
            } else if (count == 4) {
                push_samples(&queue, t, keys, 4, within, place);
            } else {
                push_samples(&queue, t, keys, FR_MAX_SAMPLES, within, place);
            }
        }
    t->queue.count = queue.count;
    t->drawn |= queue.count > 0;
}

FR_INLINE void repeat_last(fragments *list) {
    vi_store(list->id + list->count, vi_splat((int32_t)list->id[list->count - 1]));
    vi_store(list->place + list->count, vi_splat((int32_t)list->place[list->count - 1]));
    vi_store(list->tag + list->count, vi_splat((int32_t)list->tag[list->count - 1]));
}

/* Moves the fragments whose ids are at least `least` from one list to the other, keeping the order in both. */
static void split_fragments(fragments *from, fragments *to, int32_t least) {
    fragments kept = *from;
    fragments moved = *to;
    kept.count = moved.count = 0;
    for (size_t at = 0; at < from->count; at += FR_LANES) {
        vint id = vi_load(kept.id + at);
        vint place = vi_load(kept.place + at);
        vint tag = vi_load(kept.tag + at);
        vint real = vi_lanes() < (int32_t)(from->count - at);
        push_fragments(&moved, real & (id >= least), id, place, tag);
        push_fragments(&kept, real & (id < least), id, place, tag);
    }
    from->count = kept.count;
    to->count = moved.count;
}

typedef void batch_handler(tile *t, batch *b, void *user);

/* Empties the tile's queue, from the latest draw to the earliest. So the fragments of one pixel always arrive
 * in the same order, and their sum is the same to the bit. */
static void drain_queue(tile *t, batch_handler *handle, void *user) {
    while (t->queue.count && !t->failed) {
        repeat_last(&t->queue);
        vint low = vi_load(t->queue.id);
        vint high = low;
        for (size_t at = FR_LANES; at < t->queue.count; at += FR_LANES) {
            low = vi_min(low, vi_load(t->queue.id + at));
            high = vi_max(high, vi_load(t->queue.id + at));
        }
        const fr_draw *draw = fr_draw_of_id(t->plan, (uint32_t)vi_greatest(high));
        fragments *list = &t->queue;
        if ((uint32_t)vi_least(low) < draw->first_id) {
            list = &t->spare;
            split_fragments(&t->queue, list, (int32_t)draw->first_id);
            repeat_last(list);
        }
        batch b;
        for (size_t first = 0; first < list->count; first += BATCH_FRAGMENTS) {
            batch_begin(&b, t, draw, list, first);
            handle(t, &b, user);
        }
        tile_spend(t, list->count * (1 + t->plan->lighting.count));
        list->count = 0;
    }
}

#endif
