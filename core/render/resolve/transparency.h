/* Blended surfaces: each sample's are put in order of depth, and laid over each other from the front. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENCY_H
#define FR_RENDER_RESOLVE_TRANSPARENCY_H

#include "base/sort.h"
#include "render/raster/ties.h"
#include "render/shade/shade.h"

enum { BAND_PIXELS = BAND_ROWS * FR_MAX_TILE_WIDTH };

/* The colours of some rows while they are summed. */
typedef struct band {
    int top, bottom;
    quad sums[BAND_PIXELS]; /* linear and premultiplied */
    float *transmittance;   /* for each sample of each pixel: how much shows through its transparent fragments.
                               NULL for all. */
} band;

/* A tile's transparent fragments, by pixel. */
typedef struct transparent_lists {
    transparent_fragment *transparent_fragments;
    size_t *starts;
    quad *colors; /* linear, with straight alpha */
} transparent_lists;

FR_INLINE int pixel_of(const transparent_fragment *v) {
    return v->y * FR_MAX_TILE_WIDTH + v->x;
}

static bool is_in_front(tile *t, const transparent_fragment *v) {
    uint64_t opaque = *key_at(t, v->sample, v->x, v->y);
    if (keys_are_close(t, v->key, opaque) && coincide(t, opaque, v->key, v->sample, v->x, v->y))
        return (uint32_t)v->key > (uint32_t)opaque;
    return v->key > opaque;
}

static bool group_transparent(tile *t, transparent_lists *lists) {
    enum { PIXELS = FR_MAX_TILE_WIDTH * FR_MAX_TILE_HEIGHT };
    const transparent_fragment *all = t->transparent_fragments.data;
    size_t count = t->transparent_fragments.size / sizeof(transparent_fragment);
    if (!(lists->starts = fr_arena_zeroed(t->scratch, t->job, PIXELS + 1, sizeof *lists->starts)) ||
        !(lists->transparent_fragments =
              fr_arena_alloc(t->scratch, t->job, count, sizeof *lists->transparent_fragments)) ||
        !(lists->colors = fr_arena_alloc(t->scratch, t->job, count, sizeof *lists->colors)))
        return false;
    for (size_t i = 0; i < count; i++)
        lists->starts[pixel_of(all + i)] += is_in_front(t, all + i);
    for (int pixel = 0; pixel < PIXELS; pixel++)
        lists->starts[pixel + 1] += lists->starts[pixel];
    for (size_t i = count; i-- > 0;)
        if (is_in_front(t, all + i))
            lists->transparent_fragments[--lists->starts[pixel_of(all + i)]] = all[i];
    t->drawn |= lists->starts[PIXELS] > 0;
    return true;
}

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

static bool nearest_first(const void *first, const void *second, const void *user) {
    (void)user;
    const transparent_fragment *a = first;
    const transparent_fragment *b = second;
    return a->sample != b->sample ? a->sample < b->sample : a->key > b->key;
}

FR_INLINE void sort_transparent(tile *t, transparent_fragment *transparent_fragments, size_t count,
                                fr_order *precedes) {
    t->failed = t->failed ||
                !fr_sort(t->job, transparent_fragments, count, sizeof *transparent_fragments, precedes, NULL);
}

/* Faces that coincide take one inverse depth, so that they lie in the order of their ids. */
static void sort_by_depth(tile *t, transparent_fragment *transparent_fragments, size_t count) {
    sort_transparent(t, transparent_fragments, count, nearest_first);
    bool moved = false;
    for (transparent_fragment *v = transparent_fragments + 1; v < transparent_fragments + count; v++) {
        uint64_t leveled = v[-1].key >> 32 << 32 | (uint32_t)v->key;
        if (v->sample == v[-1].sample && leveled != v->key && keys_are_close(t, v[-1].key, v->key) &&
            coincide(t, v[-1].key, v->key, v->sample, v->x, v->y)) {
            v->key = leveled;
            moved = true;
        }
    }
    if (moved)
        sort_transparent(t, transparent_fragments, count, nearest_first);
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
