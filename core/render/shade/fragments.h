/* Packs the covered pixels of a tile into its queue of fragments, which has no gaps. */
#ifndef FR_RENDER_SHADE_FRAGMENTS_H
#define FR_RENDER_SHADE_FRAGMENTS_H

#include "render/tile.h"

FR_INLINE void push_fragments(fragments *to, unsigned lanes, vint id, vint place, vint tag) {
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

FR_INLINE vint load_ids(const uint64_t *keys) {
    vint ids;
    vint inverse_depth;
    vi_load_unzipped(keys, &ids, &inverse_depth);
    return ids;
}

/* How far a place is from its pixel's centre, from a sum of the tile's sample_terms. */
FR_INLINE vint mean_of_samples(vint sums) {
    vfloat inverse = 1 / v_from_int(vi_max(sums >> COUNT_SHIFT, vi_splat(1)));
    vint x = vi_round(v_from_int(sums & TERM_MASK) * inverse);
    vint y = vi_round(v_from_int(sums >> TERM_BITS & TERM_MASK) * inverse);
    return (x | y << 16) - (int32_t)place_of(0, 0, (fr_sample){0});
}

/* A fragment for each primitive in a pixel, the later primitive first, tagged with a bit for each sample. */
FR_INLINE void push_samples(fragments *to, const uint64_t *keys, int layer_size, int count, vint within,
                            vint place) {
    vint ids[FR_MAX_SAMPLES];
    vint latest = {0};
    FR_UNROLL
    for (int sample = 0; sample < count; sample++) {
        ids[sample] = load_ids(keys + sample * layer_size) & within;
        latest = vi_max(latest, ids[sample]);
    }
    for (unsigned lanes; (lanes = vi_nonzero(latest));) {
        vint samples = {0};
        vint next = {0};
        FR_UNROLL
        for (int sample = count - 1; sample >= 0; sample--) {
            vint same = ids[sample] == latest;
            samples += samples - same;
            ids[sample] &= ~same;
            next = vi_max(next, ids[sample]);
        }
        push_fragments(to, lanes, latest, place, samples);
        latest = next;
    }
}

/* Moves each fragment amid its samples, as the pixel's centre may be far off a sliver, and adds their number to
 * its tag. */
FR_INLINE void center_fragments(const fragments *list, const tile *t, int count) {
    vint terms[FR_MAX_SAMPLES];
    for (int sample = 0; sample < count; sample++)
        terms[sample] = vi_splat(t->sample_terms[sample]);
    for (size_t at = 0; at < list->count; at += FR_LANES) {
        vuint samples = (vuint)vi_load(list->tag + at);
        vint sums = {0};
        FR_UNROLL
        for (int sample = 0; sample < count; sample++)
            sums += (vint)(samples << (31 - sample)) >> 31 & terms[sample];
        vi_store(list->place + at, (vint)((vuint)vi_load(list->place + at) + (vuint)mean_of_samples(sums)));
        vi_store(list->tag + at, (vint)samples | (sums & -(1 << COUNT_SHIFT)));
    }
}

/* Rows are taken in narrow columns, so that the fragments of a small triangle follow each other closely. The
 * last column may reach past the busy part, and those lanes are masked. */
FR_INLINE size_t push_rows(const tile *t, int top, int bottom, int first, int count) {
    enum { COLUMN = 32 };
    fragments queue = t->queue;
    queue.count = 0;
    int layer_size = t->layer_size;
    for (int left = t->busy.left, end = t->busy.right; left < end; left += COLUMN) {
        const uint64_t *row = key_at(t, first, left, top);
        vint start = vi_lanes() * FR_SUBPIXELS + (int32_t)place_of(left, top, (fr_sample){0});
        for (int y = top; y < bottom; y++, row += PITCH, start += FR_SUBPIXELS << 16) {
            FR_UNROLL
            for (int x = 0; x < COLUMN; x += FR_LANES) {
                vint within = vi_lanes() + x < end - left;
                vint place = start + x * FR_SUBPIXELS;
                if (count > 1) {
                    push_samples(&queue, row + x, layer_size, count, within, place);
                } else {
                    vint ids = load_ids(row + x);
                    unsigned lanes = vi_nonzero(ids & within);
                    vi_store_packed(queue.id + queue.count, ids, lanes);
                    vi_store_packed(queue.place + queue.count, place, lanes);
                    queue.count += (size_t)fr_lane_count(lanes);
                }
            }
        }
    }
    if (count > 1)
        center_fragments(&queue, t, count);
    for (size_t at = 0; count == 1 && at < queue.count; at += FR_LANES)
        vi_store(queue.tag + at, vi_splat(1 | 1 << COUNT_SHIFT));
    return queue.count;
}

/* Queues what some rows of the tile show in `count` layers from `first`. */
static void queue_rows(tile *t, int top, int bottom, int first, int count) {
    t->queue.count = count == 1   ? push_rows(t, top, bottom, first, 1)
                     : count == 4 ? push_rows(t, top, bottom, first, 4)
                                  : push_rows(t, top, bottom, first, FR_MAX_SAMPLES);
    t->drawn |= t->queue.count > 0;
}

#endif
