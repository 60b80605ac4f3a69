/* Blended surfaces: each sample's are put in order of depth, for a look to lay over each other. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENCY_H
#define FR_RENDER_RESOLVE_TRANSPARENCY_H

#include "render/resolve/transparent_lists.h"
#include "render/shade/pass.h"

enum { BAND_PIXELS = BAND_ROWS * FR_MAX_TILE_WIDTH };

static bool by_primitive(const void *first, const void *second, const void *user) {
    (void)user;
    const transparent_fragment *a = first;
    const transparent_fragment *b = second;
    return (uint32_t)a->key != (uint32_t)b->key ? (uint32_t)a->key < (uint32_t)b->key : a->sample < b->sample;
}

/* Queues each primitive of one pixel once, at the same place as an opaque one would be. */
static void queue_transparent(tile *t, const transparent_lists *lists, size_t first, size_t end, pass shading) {
    transparent_fragment *transparent_fragments = lists->transparent_fragments;
    sort_transparent(t, transparent_fragments + first, end - first, by_primitive);
    for (size_t next = first; first < end && !t->failed; first = next) {
        uint32_t id = (uint32_t)transparent_fragments[first].key;
        int32_t sums = 0;
        for (; next < end && (uint32_t)transparent_fragments[next].key == id; next++) {
            transparent_fragments[next].shaded = (uint32_t)first;
            sums += t->sample_terms[transparent_fragments[next].sample];
        }
        uint32_t place =
            place_of(transparent_fragments[first].x, transparent_fragments[first].y, (fr_sample){0});
        push_fragment(&t->queue, id, place + (uint32_t)mean_of_samples(vi_splat(sums))[0], (uint32_t)first);
        if (t->queue.count == t->queue_capacity)
            drain_queue(t, shading);
    }
}

#endif
