/* The queue of covered samples, between the rasterisers and the depth test. */
#ifndef FR_RENDER_RASTER_HITS_H
#define FR_RENDER_RASTER_HITS_H

#include "render/tile.h"

/* Takes room for a whole vector, and returns the new count. */
FR_INLINE size_t push_hits(hit_queue *hits, size_t count, unsigned lanes, vint at, vint id,
                           vfloat inverse_depth) {
    vi_store_packed(hits->at + count, at, lanes);
    vi_store_zipped(hits->keys + count, vi_pack(id, lanes), vi_pack((vint)inverse_depth, lanes));
    return count + (size_t)fr_lane_count(lanes);
}

/* A vector of the queue, with what the visibility buffer holds at each hit. */
typedef struct hit_vector {
    vint id, at, sample, x, y;
    vfloat inverse_depth, stored; /* 0 outside `busy` */
    vint busy;                    /* the lanes that hold a hit in the tile's busy part */
    bool consecutive;             /* are the keys */
} hit_vector;

/* The half keeps the quotient too far from an integer for rounding to matter. */
FR_INLINE vint quotient(vint dividend, int divisor) {
    return vi_truncate((v_from_int(dividend) + 0.5F) * (1 / (float)divisor));
}

FR_INLINE hit_vector load_hits(const tile *t, size_t first) {
    hit_vector h;
    vint real = vi_lanes() < (int32_t)(t->hits->count - first);
    h.at = vi_load(t->hits->at + first) & real;
    h.sample = quotient(h.at, t->layer_size);
    vint within_layer = h.at - h.sample * t->layer_size;
    h.y = quotient(within_layer, PITCH);
    h.x = within_layer - h.y * PITCH;
    h.busy = real & (h.x < t->busy.right) & (h.y < t->busy.bottom);
    h.consecutive = vi_consecutive(h.at);
    vint own, stored, stored_id;
    vi_load_unzipped(t->hits->keys + first, &h.id, &own);
    if (h.consecutive)
        vi_load_unzipped(t->keys + h.at[0], &stored_id, &stored);
    else
        stored = vi_gather(t->keys, 2 * h.at + 1);
    h.inverse_depth = (vfloat)(own & h.busy);
    h.stored = (vfloat)(stored & h.busy);
    return h;
}

#endif
