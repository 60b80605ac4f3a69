/* The colour output: shades each primitive once in each pixel that shows it, weighs it by its samples, and lays
 * the sum over the background, in linear light. */
#ifndef FR_KERNEL_RESOLVE_H
#define FR_KERNEL_RESOLVE_H

#include "math/srgb.h"
#include "render/kernel/blend.h"

/* Bytes R, G, B, A in memory. */
FR_INLINE vint encode_pixels(const vfloat linear[3], vint alpha) {
    return vi_round(v_srgb_from_linear(linear[0])) | vi_round(v_srgb_from_linear(linear[1])) << 8 |
           vi_round(v_srgb_from_linear(linear[2])) << 16 | (vint)((vuint)alpha << 24);
}

/* With one sample and no veil, a fragment is its pixel. */
static void write_pixels(tile *t, batch *b, void *user) {
    (void)user;
    shade_batch(b, t->plan);
    uint8_t *first = t->plan->frame->color + 4 * frame_index(t, 0, 0);
    int width = t->plan->frame->width;
    const uint32_t *places = b->place;
    const surface *s = b->surfaces;
    for (int left = b->count; left > 0; left -= FR_LANES, places += FR_LANES, s++) {
        vint encoded = encode_pixels(s->color, vi_splat(255));
        if (left >= FR_LANES &&
            places[FR_LANES - 1] - places[0] == (FR_LANES - 1) * FR_SUBPIXELS) { /* side by side */
            vi_store(first + 4 * (place_y(*places) * width + place_x(*places)), encoded);
            continue;
        }
        uint32_t pixels[FR_LANES];
        uint32_t offsets[FR_LANES];
        vi_store(pixels, encoded);
        vi_store(offsets, pixel_indices(places, width));
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane++) /* a lane past the end repeats the last fragment */
            memcpy(first + 4 * (size_t)offsets[lane], pixels + lane, 4);
    }
}

/* How many of a fragment's samples show, counting those under veils in part. */
FR_INLINE float showing_samples(const band *rows, int index, uint32_t samples, int count) {
    if (!rows->clearness)
        return (float)__builtin_popcount(samples);
    float sum = 0;
    for (; samples; samples &= samples - 1)
        sum += rows->clearness[index * count + __builtin_ctz(samples)];
    return sum;
}

static void add_to_sums(tile *t, batch *b, void *user) {
    band *rows = user;
    shade_batch(b, t->plan);
    quad colors[BATCH_FRAGMENTS];
    for (const surface *s = b->surfaces; s < b->end; s++)
        clamped_rows(colors + (s - b->surfaces) * FR_LANES, s, v_splat(1));
    int samples = t->plan->color_samples;
    float share = 1 / (float)samples;
    for (int i = 0; i < b->count; i++) {
        int index = band_index(rows, b->place[i]);
        rows->sums[index] += colors[i] * (showing_samples(rows, index, b->tag[i], samples) * share);
    }
}

/* Pixels that nothing covers keep their bytes. */
FR_INLINE vint lay_over(const quad *sums, vint behind, const float *linear_from_byte) {
    vfloat color[4];
    v_from_rows(color, sums);
    vint covered = color[3] > 0;
    if (!vi_any(covered))
        return behind;
    vfloat through = v_max(1 - color[3], v_splat(0)) * v_from_int(behind >> 24 & 255) * (1 / 255.0F);
    if (vi_any(covered & (through > 0))) {
        FR_UNROLL
        for (int channel = 0; channel < 3; channel++)
            color[channel] += through * v_gather(linear_from_byte, behind >> 8 * channel & 255);
    }
    vfloat alpha = color[3] + through;
    vfloat inverse = 1 / alpha;
    vfloat straight[3] = {color[0] * inverse, color[1] * inverse, color[2] * inverse};
    return vi_select(covered, encode_pixels(straight, vi_truncate(v_clamp(alpha, 0, 1) * 255 + 0.5F)), behind);
}

static void write_sums(const tile *t, const band *rows) {
    const float *linear_from_byte = fr_linear_from_byte();
    for (int y = rows->top; y < rows->bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x += FR_LANES) {
            uint8_t *pixels = t->plan->frame->color + 4 * frame_index(t, x, y);
            const quad *sums = rows->sums + band_index(rows, place_of(x, y, (fr_sample){0}));
            size_t bytes = 4 * (size_t)(t->busy.right - x);
            if (bytes >= sizeof(vint)) {
                vi_store(pixels, lay_over(sums, vi_load(pixels), linear_from_byte));
            } else {
                vint last = {0};
                memcpy(&last, pixels, bytes);
                last = lay_over(sums, last, linear_from_byte);
                memcpy(pixels, &last, bytes);
            }
        }
}

/* The frame holds the background already. */
static bool resolve_color(tile *t, fr_arena *scratch) {
    int samples = t->plan->color_samples;
    bool veiled = t->veils.size > 0;
    veil_lists lists = {0};
    band *rows = fr_arena_alloc(scratch, t->job, 1, sizeof *rows);
    if (!rows)
        return false;
    rows->clearness = veiled ? fr_arena_alloc(scratch, t->job, BAND_PIXELS, samples * sizeof(float)) : NULL;
    if (veiled && (!rows->clearness || !group_veils(t, scratch, &lists)))
        return false;
    for (rows->top = t->busy.top; rows->top < t->busy.bottom && !t->failed; rows->top = rows->bottom) {
        rows->bottom = FR_MIN(rows->top + BAND_ROWS, t->busy.bottom);
        if (samples == 1 && !veiled) {
            queue_rows(t, rows->top, rows->bottom, 0, 1);
            drain_queue(t, (pass){shading_needs, write_pixels, NULL});
            continue;
        }
        memset(rows->sums, 0, (size_t)(rows->bottom - rows->top) * FR_MAX_TILE_WIDTH * sizeof(quad));
        if (veiled)
            blend_band(t, &lists, rows);
        queue_rows(t, rows->top, rows->bottom, 0, samples);
        drain_queue(t, (pass){shading_needs, add_to_sums, rows});
        write_sums(t, rows);
    }
    return !t->failed;
}

#endif
