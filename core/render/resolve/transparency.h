/* Blended surfaces: each sample's are put in order of depth, and laid over each other from the front. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENCY_H
#define FR_RENDER_RESOLVE_TRANSPARENCY_H

#include "render/resolve/transparent_lists.h"
#include "render/shade/shade.h"

enum { BAND_PIXELS = BAND_ROWS * FR_MAX_TILE_WIDTH };

/* The colours of some rows while they are summed. */
typedef struct band {
    int top, bottom;
    quad sums[BAND_PIXELS]; /* linear and premultiplied */
    float *transmittance;   /* for each sample of each pixel: how much shows through its transparent fragments.
                               NULL for all. */
} band;

static void keep_colors(tile *t, batch *b, void *colors) {
    shade_batch(b, t->plan);
    quad rows[BATCH_FRAGMENTS];
    FOR_SURFACES (s, b)
        v_to_rows(rows + (s - b->surfaces) * FR_LANES, v_clamp(s->color[0], 0, 1), v_clamp(s->color[1], 0, 1),
                  v_clamp(s->color[2], 0, 1), v_clamp(s->base[3], 0, 1));
    for (int i = 0; i < b->count; i++)
        ((quad *)colors)[b->tag[i]] = rows[i];
}

static bool by_primitive(const void *first, const void *second, const void *user) {
    (void)user;
    const transparent_fragment *a = first;
    const transparent_fragment *b = second;
    return (uint32_t)a->key != (uint32_t)b->key ? (uint32_t)a->key < (uint32_t)b->key : a->sample < b->sample;
}

/* Queues each primitive of one pixel once, at the same place as an opaque one would be. */
static void queue_transparent(tile *t, const transparent_lists *lists, size_t first, size_t end) {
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
            drain_queue(t, (pass){begin_shading, keep_colors, lists->colors});
    }
}

/* Adds the band's transparent fragments to its sums, and finds how much of what is behind them still shows. */
static void blend_band(tile *t, const transparent_lists *lists, band *rows) {
    int samples = t->plan->color_samples;
    const size_t *starts = lists->starts + rows->top * FR_MAX_TILE_WIDTH;
    int pixels = (rows->bottom - rows->top) * FR_MAX_TILE_WIDTH;
    for (int pixel = 0; pixel < pixels; pixel++)
        queue_transparent(t, lists, starts[pixel], starts[pixel + 1]);
    drain_queue(t, (pass){begin_shading, keep_colors, lists->colors});
    for (int pixel = 0; pixel < pixels && !t->failed; pixel++) {
        float *transmittance = rows->transmittance + pixel * samples;
        for (int sample = 0; sample < samples; sample++)
            transmittance[sample] = 1;
        sort_by_depth(t, lists->transparent_fragments + starts[pixel], starts[pixel + 1] - starts[pixel]);
        for (const transparent_fragment *v = lists->transparent_fragments + starts[pixel];
             v < lists->transparent_fragments + starts[pixel + 1]; v++) {
            quad color = lists->colors[v->shaded];
            float share = transmittance[v->sample] * color[3];
            transmittance[v->sample] -= share;
            color[3] = 1;
            rows->sums[pixel] += color * (share / (float)samples);
        }
    }
}

#endif
