/* The colour output: shades each primitive once in each pixel that shows it, weighs it by its samples, and lays
 * the sum over the background, in linear light. */
#ifndef FR_RENDER_RESOLVE_COLOR_H
#define FR_RENDER_RESOLVE_COLOR_H

#include "math/srgb.h"
#include "math/srgb_vectors.h"
#include "render/resolve/scatter.h"
#include "render/resolve/transparency.h"

/* Bytes R, G, B, A in memory. A model without colours comes out grey, and needs the curve only once. */
FR_INLINE vint encode_pixels(const vfloat linear[3], vint alpha) {
    vint red = vi_round(v_srgb_from_linear(linear[0]));
    vint green = red;
    vint blue = red;
    if (!vi_all((linear[0] == linear[1]) & (linear[0] == linear[2]))) {
        green = vi_round(v_srgb_from_linear(linear[1]));
        blue = vi_round(v_srgb_from_linear(linear[2]));
    }
    return red | green << 8 | blue << 16 | (vint)((vuint)alpha << 24);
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
            uint8_t *pixels = t->plan->frame->arrays[FR_OUTPUT_COLOR] + 4 * frame_index(t, x, y);
            const quad *sums = rows->sums + (y - rows->top) * FR_MAX_TILE_WIDTH + x;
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
static bool resolve_color(tile *t) {
    int samples = t->plan->color_samples;
    bool has_transparent = t->transparent_fragments.size > 0;
    transparent_lists lists = {0};
    band *rows = fr_arena_alloc(t->scratch, t->job, 1, sizeof *rows);
    if (!rows)
        return false;
    rows->transmittance =
        has_transparent ? fr_arena_alloc(t->scratch, t->job, BAND_PIXELS, samples * sizeof(float)) : NULL;
    if (has_transparent && (!rows->transmittance || !group_transparent(t, &lists)))
        return false;
    for (rows->top = t->busy.top; rows->top < t->busy.bottom && !t->failed; rows->top = rows->bottom) {
        rows->bottom = FR_MIN(rows->top + BAND_ROWS, t->busy.bottom);
        if (samples == 1 && !has_transparent) {
            queue_rows(t, rows->top, rows->bottom, 0, 1);
            drain_queue(t, (pass){begin_shading, write_pixels, NULL});
            continue;
        }
        memset(rows->sums, 0, (size_t)(rows->bottom - rows->top) * FR_MAX_TILE_WIDTH * sizeof(quad));
        if (has_transparent)
            blend_band(t, &lists, rows);
        queue_rows(t, rows->top, rows->bottom, 0, samples);
        drain_queue(t, (pass){begin_shading, add_to_sums, rows});
        write_sums(t, rows);
    }
    return !t->failed;
}

#endif
