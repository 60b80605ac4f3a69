/* The colour output: shades each primitive once in each pixel that shows it, weighs it by its samples, and lays
 * the sum over the background, in linear light. */
#ifndef FR_RENDER_RESOLVE_COLOR_H
#define FR_RENDER_RESOLVE_COLOR_H

#include "render/resolve/encode.h"
#include "render/resolve/scatter.h"
#include "render/resolve/transparency.h"
#include "render/shade/shade.h"

/* The colours of some rows while they are summed. */
typedef struct band {
    int top, bottom;
    quad sums[BAND_PIXELS]; /* linear and premultiplied */
    /* Only with transparent fragments, and otherwise NULL: */
    float *transmittance; /* for each sample, a layer of pixels: how much shows through */
    float *colors[4];     /* by tag: linear red, green and blue, and straight alpha */
    const uint32_t *tags; /* see shade_transparent */
} band;

static void keep_colors(tile *t, batch *b, void *user) {
    const band *rows = user;
    shade_batch(b, t->plan);
    size_t at = b->tag[0];
    FOR_SURFACES (s, b) {
        FR_UNROLL
        for (int channel = 0; channel < 4; channel++)
            v_store(rows->colors[channel] + at, v_clamp(channel < 3 ? s->color[channel] : s->base[3], 0, 1));
        at += FR_LANES;
    }
}

static bool begin_blending(tile *t, band *rows) {
    size_t length = t->transparent.count + (size_t)5 * FR_WIDEST_VECTOR;
    float *colors = fr_arena_alloc(t->scratch, t->job, length, 4 * sizeof *colors);
    if (!colors || !(rows->transmittance = fr_arena_alloc(t->scratch, t->job, BAND_PIXELS,
                                                          t->plan->color_samples * sizeof(float))))
        return false;
    for (int channel = 0; channel < 4; channel++) {
        rows->colors[channel] = colors + channel * length;
        rows->colors[channel][0] = 0;
    }
    return shade_transparent(t, (pass){begin_shading, keep_colors, rows}, &rows->tags);
}

/* Adds a vector of sorted lists to `sums`, and returns how much shows through them. Node 0 is clear. */
FR_INLINE vfloat blend_lists(const tile *t, const band *rows, vint node, float weight, vfloat sums[4]) {
    vfloat transmittance = v_splat(1);
    while (vi_nonzero(node)) {
        bool consecutive = vi_consecutive(node);
        vint tag = rows->tags ? vi_fetch(rows->tags, node, consecutive) : node;
        node = vi_fetch(t->transparent.next, node, consecutive);
        consecutive = rows->tags ? vi_consecutive(tag) : consecutive;
        vfloat share = transmittance * (vfloat)vi_fetch(rows->colors[3], tag, consecutive);
        transmittance -= share;
        FR_UNROLL
        for (int channel = 0; channel < 3; channel++)
            sums[channel] += (vfloat)vi_fetch(rows->colors[channel], tag, consecutive) * (share * weight);
        sums[3] += share * weight;
    }
    return transmittance;
}

/* Starts the band's sums with its transparent fragments, and finds how much of what is behind them still shows.
 */
static void blend_band(tile *t, band *rows) {
    int samples = t->plan->color_samples;
    sort_transparent(t, rows->top, rows->bottom);
    for (int y = rows->top; y < rows->bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x += FR_LANES) {
            int pixel = (y - rows->top) * FR_MAX_TILE_WIDTH + x;
            vfloat sums[4] = {0};
            for (int sample = 0; sample < samples; sample++) {
                vint heads = vi_load(t->transparent.heads + key_index(t, sample, x, y));
                v_store(rows->transmittance + sample * BAND_PIXELS + pixel,
                        blend_lists(t, rows, heads, 1 / (float)samples, sums));
            }
            v_to_rows(rows->sums + pixel, sums[0], sums[1], sums[2], sums[3]);
        }
}

/* With one sample and no transparent fragment, a fragment is its pixel. */
static void write_pixels(tile *t, batch *b, void *user) {
    (void)user;
    shade_batch(b, t->plan);
    uint8_t *pixels = t->plan->frame->arrays[FR_OUTPUT_COLOR];
    int width = t->plan->frame->width;
    size_t first = frame_index(t, 0, 0);
    const uint32_t *places = b->place;
    FOR_SURFACES (s, b) {
        destination to = destination_of(first, width, places);
        scatter(pixels, &to, encode_pixels(s->color, vi_splat(255)));
        places += FR_LANES;
    }
}

/* How many of each fragment's samples show, counting those under transparent fragments in part. */
FR_INLINE vfloat showing_samples(const band *rows, const uint32_t *indices, const uint32_t *tags, int count) {
    if (!rows->transmittance)
        return v_from_int(vi_load(tags) >> COUNT_SHIFT);
    vint pixels = vi_load(indices);
    bool consecutive = vi_consecutive(pixels);
    vfloat sum = {0};
    for (int sample = 0; sample < count; sample++)
        sum += (vfloat)(vi_fetch(rows->transmittance + sample * BAND_PIXELS, pixels, consecutive) &
                        ((vi_load(tags) & 1 << sample) != 0));
    return sum;
}

static void add_to_sums(tile *t, batch *b, void *user) {
    band *rows = user;
    shade_batch(b, t->plan);
    int samples = t->plan->color_samples;
    uint32_t indices[BATCH_FRAGMENTS];
    for (int at = 0; at < b->count; at += FR_LANES)
        vi_store(indices + at, pixel_indices(b->place + at, FR_MAX_TILE_WIDTH) - rows->top * FR_MAX_TILE_WIDTH);
    for (int at = 0, count = b->count; at < count; at += FR_LANES) {
        vfloat share = showing_samples(rows, indices + at, b->tag + at, samples) * (1 / (float)samples);
        share = (vfloat)((vint)share & (vi_lanes() < count - at));
        const vfloat *color = b->surfaces[at / FR_LANES].color;
        quad colors[FR_LANES];
        v_to_rows(colors, v_clamp(color[0], 0, 1) * share, v_clamp(color[1], 0, 1) * share,
                  v_clamp(color[2], 0, 1) * share, share);
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane++)
            rows->sums[indices[at + lane]] += colors[lane];
    }
}

/* The frame holds the background already. */
static bool resolve_color(tile *t) {
    int samples = t->plan->color_samples;
    band *rows = fr_arena_alloc(t->scratch, t->job, 1, sizeof *rows);
    if (!rows)
        return false;
    rows->transmittance = NULL;
    if (has_transparent(t) && !begin_blending(t, rows))
        return false;
    for (rows->top = t->busy.top; rows->top < t->busy.bottom && !t->failed; rows->top = rows->bottom) {
        rows->bottom = FR_MIN(rows->top + BAND_ROWS, t->busy.bottom);
        if (samples == 1 && !rows->transmittance) {
            queue_rows(t, rows->top, rows->bottom, 0, 1);
            drain_queue(t, (pass){begin_shading, write_pixels, NULL});
            continue;
        }
        if (rows->transmittance)
            blend_band(t, rows);
        else
            memset(rows->sums, 0, (size_t)(rows->bottom - rows->top) * FR_MAX_TILE_WIDTH * sizeof(quad));
        queue_rows(t, rows->top, rows->bottom, 0, samples);
        drain_queue(t, (pass){begin_shading, add_to_sums, rows});
        write_sums(t, rows->sums, rows->top, rows->bottom);
    }
    return !t->failed;
}

#endif
