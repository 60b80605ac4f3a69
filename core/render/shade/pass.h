/* Hands a tile's queue of fragments on: one draw at a time, in runs that share a table of primitives, and each
 * run in batches. */
#ifndef FR_RENDER_SHADE_PASS_H
#define FR_RENDER_SHADE_PASS_H

#include "render/draws.h"
#include "render/shade/fragments.h"
#include "render/shade/primitive.h"
#include "render/shade/surface.h"

/* What is done with fragments. `begin` readies a batch for its draw, and says which rows of the primitives'
 * entries it will need. */
typedef struct pass {
    unsigned (*begin)(batch *b, const fr_plan *plan);
    void (*handle)(tile *t, batch *b, void *user);
    void *user;
} pass;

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
        unsigned real = vi_greater(vi_splat((int32_t)(from->count - at)), vi_lanes());
        unsigned earlier = vi_greater(vi_splat(least), id);
        push_fragments(&moved, real & ~earlier, id, place, tag);
        push_fragments(&kept, real & earlier, id, place, tag);
    }
    from->count = kept.count;
    to->count = moved.count;
}

/* Inlined, its batch would be on the stack at each level of drain_list. */
static __attribute__((noinline)) void run_pass(tile *t, const pass *p, const fr_draw *draw,
                                               const fragments *list) {
    primitive_table *table = t->table;
    batch b;
    b.draw = draw;
    /* Texels need the time of a long batch to arrive. Without them, the room in the cache is worth more. */
    size_t length = draw->material->maps[FR_SLOT_COLOR].texture ? BATCH_FRAGMENTS : SHORT_BATCH;
    b.vectors = (int)(FR_MIN(list->count, length) + FR_LANES - 1) / FR_LANES; /* of the largest batch */
    b.needs = p->begin(&b, t->plan);
    for (size_t first = 0, count; first < list->count; first += count) {
        count = FR_MIN(list->count - first, MAX_RUN);
        if (b.needs) {
            deduplicate_primitives(table, list->id + first, count);
            fill_table(table, t->plan, draw, b.needs);
        }
        for (size_t at = 0; at < count; at += length) {
            b.count = (int)FR_MIN(count - at, length);
            b.id = list->id + first + at;
            b.place = list->place + first + at;
            b.tag = list->tag + first + at;
            b.vectors = (b.count + FR_LANES - 1) / FR_LANES;
            for (int i = 0; b.needs && i < b.vectors; i++)
                surface_begin(&b.surfaces[i], t, table->slots + at + i * FR_LANES, b.place + i * FR_LANES);
            b.lookups.map = NULL;
            p->handle(t, &b, p->user);
        }
    }
    tile_spend(t, list->count * (1 + t->plan->lighting.count));
}

/* `list` ends the tile's queue, so it may be written past its end. Halving the range of ids sorts any number of
 * draws in a few scans. */
static void drain_list(tile *t, const pass *p, fragments list) {
    while (list.count && !t->failed) {
        repeat_last(&list);
        vint low = vi_load(list.id);
        vint high = low;
        for (size_t at = FR_LANES; at < list.count; at += FR_LANES) {
            low = vi_min(low, vi_load(list.id + at));
            high = vi_max(high, vi_load(list.id + at));
        }
        uint32_t least = (uint32_t)vi_least(low);
        uint32_t greatest = (uint32_t)vi_greatest(high);
        const fr_draw *draw = fr_draw_of_id(t->plan, least + (greatest - least) / 2);
        uint32_t end = draw->first_id + draw->set->count;
        if (draw->first_id <= least && greatest < end) {
            run_pass(t, p, draw, &list);
            return;
        }
        split_fragments(&list, &t->spare, (int32_t)(draw->first_id > least ? draw->first_id : end));
        fragments later = {t->spare.count, list.id + list.count, list.place + list.count,
                           list.tag + list.count};
        for (size_t at = 0; at < later.count; at += FR_LANES) {
            vi_store(later.id + at, vi_load(t->spare.id + at));
            vi_store(later.place + at, vi_load(t->spare.place + at));
            vi_store(later.tag + at, vi_load(t->spare.tag + at));
        }
        drain_list(t, p, later);
    }
}

/* Empties the tile's queue, from the latest draw to the earliest. So the fragments of one pixel always arrive
 * in the same order, and their sum is the same to the bit. */
static void drain_queue(tile *t, pass p) {
    drain_list(t, &p, t->queue);
    t->queue.count = 0;
}

#endif
