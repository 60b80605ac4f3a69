/* Packs the covered pixels of a tile into full vectors of fragments, and hands them on one draw at a time. */
#ifndef FR_KERNEL_QUEUE_H
#define FR_KERNEL_QUEUE_H

#include "render/draws.h"
#include "render/kernel/primitive.h"
#include "render/kernel/surface.h"

enum { BATCH_FRAGMENTS = 64, BATCH_VECTORS = BATCH_FRAGMENTS / FR_LANES };

/* Fragments of one draw. The lanes past `count` repeat the last. */
typedef struct batch {
    const fr_draw *draw;
    unsigned needs;
    int count;
    const uint32_t *id, *place, *tag;
    surface *end; /* of the surfaces in use */
    surface surfaces[BATCH_VECTORS];
} batch;

/* What is done with fragments, and which rows of their primitives' entries that takes. */
typedef struct pass {
    unsigned (*needs)(const fr_plan *plan, const fr_draw *draw);
    void (*handle)(tile *t, batch *b, void *user);
    void *user;
} pass;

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

/* How far a place is from its pixel's centre, from a sum of the tile's sample_terms. */
FR_INLINE vint mean_of_samples(vint sums) {
    vfloat inverse = 1 / v_from_int(vi_max(sums >> 24, vi_splat(1)));
    vint x = vi_round(v_from_int(sums & 4095) * inverse);
    vint y = vi_round(v_from_int(sums >> 12 & 4095) * inverse);
    return (x | y << 16) - (int32_t)place_of(0, 0, (fr_sample){0});
}

/* One fragment for each primitive in each pixel, the later primitive first, tagged with a bit for each sample.
 * It is shaded amid those samples, as the pixel's centre may be far off a sliver.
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
        vint sums = {0};
        vint next = {0};
        FR_UNROLL
        for (int sample = 0; sample < count; sample++) {
            vint same = ids[sample] == latest;
            samples |= same & 1 << sample;
            sums += same & t->sample_terms[sample];
            ids[sample] &= ~same;
            next = vi_max(next, ids[sample]);
        }
        push_fragments(to, latest > 0, latest, place + mean_of_samples(sums), samples);
        latest = next;
    }
}

/* Rows are taken in narrow columns, so that the fragments of a small triangle follow each other closely. */
FR_INLINE size_t push_rows(const tile *t, int top, int bottom, int first, int count) {
    enum { COLUMN = 32 };
    fragments queue = t->queue;
    queue.count = 0;

    for (int left = t->busy.left, end = t->busy.right; left < end; left += COLUMN) {
        const uint64_t *row = key_at(t, first, left, top);
        for (int y = top; y < bottom; y++, row += PITCH) {
            for (int x = 0; x < FR_MIN(COLUMN, end - left); x += FR_LANES) {
                vint within = vi_lanes() + x < end - left;
                vint place = (vi_lanes() + x) * FR_SUBPIXELS + (int32_t)place_of(left, y, (fr_sample){0});
                if (count > 1) {
                    push_samples(&queue, t, row + x, count, within, place);
                } else {
                    vint ids = load_ids(row + x, within);
                    push_fragments(&queue, ids > 0, ids, place, vi_splat(1));
                }
            }
        }
    }
    return queue.count;
}

/* Queues what some rows of the tile show in `count` layers from `first`. */
static void queue_rows(tile *t, int top, int bottom, int first, int count) {
    t->queue.count = count == 1   ? push_rows(t, top, bottom, first, 1)
                     : count == 4 ? push_rows(t, top, bottom, first, 4)
                                  : push_rows(t, top, bottom, first, FR_MAX_SAMPLES);
    t->drawn |= t->queue.count > 0;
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

static void run_pass(tile *t, const pass *p, const fr_draw *draw, const fragments *list) {
    primitive_table *table = t->table;
    batch b;
    b.draw = draw;
    b.needs = p->needs(t->plan, draw);
    for (size_t first = 0, count; first < list->count; first += count) {
        count = FR_MIN(list->count - first, MAX_RUN);
        if (b.needs) {
            elect_fragments(table, list->id + first, count);
            fill_table(table, t->plan, draw, b.needs);
        }
        for (size_t at = 0; at < count; at += BATCH_FRAGMENTS) {
            b.count = (int)FR_MIN(count - at, BATCH_FRAGMENTS);
            b.id = list->id + first + at;
            b.place = list->place + first + at;
            b.tag = list->tag + first + at;
            b.end = b.surfaces;
            for (int lane = 0; lane < b.count; lane += FR_LANES, b.end++) {
                b.end->entries = (const float *)table->rows;
                b.end->slots = table->slots + at + lane;
                surface_begin(b.end, t, b.id + lane, b.place + lane);
            }
            p->handle(t, &b, p->user);
        }
    }
}

/* Empties the tile's queue, from the latest draw to the earliest. So the fragments of one pixel always arrive
 * in the same order, and their sum is the same to the bit. */
static void drain_queue(tile *t, pass p) {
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
        run_pass(t, &p, draw, list);
        tile_spend(t, list->count * (1 + t->plan->lighting.count));
        list->count = 0;
    }
}

#endif
