/* From linear colours to the frame's bytes. */
#ifndef FR_RENDER_RESOLVE_ENCODE_H
#define FR_RENDER_RESOLVE_ENCODE_H

#include "math/srgb.h"
#include "math/srgb_vectors.h"
#include "render/tile.h"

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

/* A vector of pixels, of which only `count` may exist. */
FR_INLINE vint load_pixels(const uint8_t *pixels, int count) {
    if (count >= FR_LANES)
        return vi_load(pixels);
    vint last = {0};
    memcpy(&last, pixels, 4 * (size_t)count);
    return last;
}

FR_INLINE void store_pixels(uint8_t *pixels, int count, vint values) {
    if (count >= FR_LANES)
        vi_store(pixels, values);
    else
        memcpy(pixels, &values, 4 * (size_t)count);
}

/* Lays some rows of premultiplied colours over the tile's busy part. */
static inline void write_sums(const tile *t, const quad *sums, int top, int bottom) {
    const float *linear_from_byte = fr_linear_from_byte();
    for (int y = top; y < bottom; y++, sums += FR_MAX_TILE_WIDTH)
        for (int x = t->busy.left; x < t->busy.right; x += FR_LANES) {
            uint8_t *pixels = (uint8_t *)t->plan->frame->arrays[FR_OUTPUT_COLOR] + 4 * frame_index(t, x, y);
            int count = t->busy.right - x;
            store_pixels(pixels, count, lay_over(sums + x, load_pixels(pixels, count), linear_from_byte));
        }
}

#endif
