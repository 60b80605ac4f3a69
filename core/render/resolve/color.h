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
    float *transmittance;   /* for each sample of each pixel: how much shows through its transparent fragments.
                               NULL for all. */
} band;

static void keep_colors(tile *t, batch *b, void *lists) {
    shade_batch(b, t->plan);
    quad rows[BATCH_FRAGMENTS];
    FOR_SURFACES (s, b)
        v_to_rows(rows + (s - b->surfaces) * FR_LANES, v_clamp(s->color[0], 0, 1), v_clamp(s->color[1], 0, 1),
                  v_clamp(s->color[2], 0, 1), v_clamp(s->base[3], 0, 1));
    memcpy(((transparent_lists *)lists)->colors + b->tag[0], rows, (size_t)b->count * sizeof *rows);
}

/* Starts the band's sums with its transparent fragments, and finds how much of what is behind them still shows.
 */
static void blend_band(tile *t, const transparent_lists *lists, band *rows) {
    int samples = t->plan->color_samples;
    const size_t *starts = lists->starts + rows->top * FR_MAX_TILE_WIDTH;
    int pixels = (rows->bottom - rows->top) * FR_MAX_TILE_WIDTH;
    float per_sample = 1 / (float)samples;
    for (int at = 0; at < pixels * samples; at += FR_LANES)
        v_store(rows->transmittance + at, v_splat(1));
    for (int pixel = 0; pixel < pixels && !t->failed; pixel++) {
        transparent_fragment *v = lists->transparent_fragments + starts[pixel];
        const transparent_fragment *end = lists->transparent_fragments + starts[pixel + 1];
        sort_by_depth(t, v, (size_t)(end - v));
        quad sum = {0};
        while (v < end) {
            int sample = v->sample;
            float transmittance = 1;
            for (; v < end && v->sample == sample; v++) {
                quad color = lists->colors[v->shaded];
                float share = transmittance * color[3];
                transmittance -= share;
                color[3] = 1;
                sum += color * (share * per_sample);
            }
            rows->transmittance[pixel * samples + sample] = transmittance;
        }
        rows->sums[pixel] = sum;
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
    float sums[FR_LANES] = {0};
    for (int lane = 0; lane < FR_LANES; lane++)
        for (uint32_t samples = tags[lane] & 0xffff; samples; samples &= samples - 1)
            sums[lane] += rows->transmittance[indices[lane] * count + __builtin_ctz(samples)];
    return v_load(sums);
}

static void add_to_sums(tile *t, batch *b, void *user) {
    band *rows = user;
    shade_batch(b, t->plan);
    int samples = t->plan->color_samples;
    quad colors[BATCH_FRAGMENTS];
    uint32_t indices[BATCH_FRAGMENTS];
    for (int at = 0; at < b->count; at += FR_LANES) {
        vi_store(indices + at, pixel_indices(b->place + at, FR_MAX_TILE_WIDTH) - rows->top * FR_MAX_TILE_WIDTH);
        vfloat share = showing_samples(rows, indices + at, b->tag + at, samples) * (1 / (float)samples);
        const vfloat *color = b->surfaces[at / FR_LANES].color;
        v_to_rows(colors + at, v_clamp(color[0], 0, 1) * share, v_clamp(color[1], 0, 1) * share,
                  v_clamp(color[2], 0, 1) * share, share);
    }
    int count = b->count;
    FR_UNROLL
    for (int i = 0; i < count; i++)
        rows->sums[indices[i]] += colors[i];
}

/* The frame holds the background already. */
static bool resolve_color(tile *t) {
    int samples = t->plan->color_samples;
    bool has_transparent = t->transparent_fragments.size > 0;
    transparent_lists lists = {0};
    band *rows = fr_arena_alloc(t->scratch, t->job, 1, sizeof *rows);
    if (!rows)
        return false;
    rows->transmittance =
        has_transparent ? fr_arena_alloc(t->scratch, t->job, BAND_PIXELS, samples * sizeof(float)) : NULL;
    if (has_transparent &&
        (!rows->transmittance || !shade_transparent(t, &lists, (pass){begin_shading, keep_colors, &lists})))
        return false;
    for (rows->top = t->busy.top; rows->top < t->busy.bottom && !t->failed; rows->top = rows->bottom) {
        rows->bottom = FR_MIN(rows->top + BAND_ROWS, t->busy.bottom);
        if (samples == 1 && !has_transparent) {
            queue_rows(t, rows->top, rows->bottom, 0, 1);
            drain_queue(t, (pass){begin_shading, write_pixels, NULL});
            continue;
        }
        if (has_transparent)
            blend_band(t, &lists, rows);
        else
            memset(rows->sums, 0, (size_t)(rows->bottom - rows->top) * FR_MAX_TILE_WIDTH * sizeof(quad));
        queue_rows(t, rows->top, rows->bottom, 0, samples);
        drain_queue(t, (pass){begin_shading, add_to_sums, rows});
        write_sums(t, rows->sums, rows->top, rows->bottom);
    }
    return !t->failed;
}

#endif
