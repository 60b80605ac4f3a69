/* Reading and mixing the pixels of an image, a vector of them at a time. A pixel is a word with red lowest. */
#ifndef FR_VISION_TEXELS_H
#define FR_VISION_TEXELS_H

#include "base/job.h"
#include "math/srgb_vectors.h"

/* Linear light times alpha, then alpha. */
typedef struct light {
    vfloat channels[4];
} light;

/* The four pixels around a position, and how far it is past the first. */
typedef struct neighbours {
    vint pixels[4];
    vfloat across, down;
} neighbours;

enum { BATCH_PIXELS = 256, BATCH_VECTORS = BATCH_PIXELS / FR_LANES };

/* Positions whose neighbours are read together. Finding, loading and mixing them in three short loops is twice
 * as fast as in one long one, where the processor cannot look far enough ahead to overlap the loads. */
typedef struct batch {
    vfloat across[BATCH_VECTORS], down[BATCH_VECTORS];
    int32_t first[BATCH_PIXELS];                       /* the index of the upper left neighbour */
    uint64_t upper[BATCH_PIXELS], lower[BATCH_PIXELS]; /* two pixels side by side */
} batch;

/* Beyond the centres of the outermost pixels, those go on. */
FR_INLINE void batch_set(batch *b, int slot, fr_image image, vfloat x, vfloat y) {
    x = v_clamp(x, 0, (float)(image.width - 1));
    y = v_clamp(y, 0, (float)(image.height - 1));
    vint column = vi_min(vi_truncate(x), vi_splat(FR_MAX(image.width - 2, 0)));
    vint row = vi_min(vi_truncate(y), vi_splat(FR_MAX(image.height - 2, 0)));
    vi_store(b->first + slot * FR_LANES, row * image.width + column);
    b->across[slot] = x - v_from_int(column);
    b->down[slot] = y - v_from_int(row);
}

FR_INLINE void load_pairs(batch *b, int count, fr_image image, size_t bytes) {
    const uint8_t *below = image.pixels + (image.height > 1 ? 4 * (size_t)image.width : 0);
    for (int slot = 0; slot < count; slot++) {
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane++) {
            size_t i = (size_t)slot * FR_LANES + lane;
            size_t offset = 4 * (size_t)b->first[i];
            uint64_t pairs[2] = {0};
            memcpy(&pairs[0], image.pixels + offset, bytes);
            memcpy(&pairs[1], below + offset, bytes);
            b->upper[i] = pairs[0];
            b->lower[i] = pairs[1];
        }
    }
}

/* In an image of one column, the right neighbours are 0 and have no weight. */
FR_INLINE void batch_load(batch *b, int count, fr_image image) {
    if (image.width > 1)
        load_pairs(b, count, image, 8);
    else
        load_pairs(b, count, image, 4);
}

FR_INLINE neighbours batch_get(const batch *b, int slot) {
    const uint64_t *upper = b->upper + slot * FR_LANES;
    const uint64_t *lower = b->lower + slot * FR_LANES;
    neighbours n = {.across = b->across[slot], .down = b->down[slot]};
    vi_load_unzipped(upper, &n.pixels[0], &n.pixels[1]);
    vi_load_unzipped(lower, &n.pixels[2], &n.pixels[3]);
    return n;
}

FR_INLINE vint is_opaque(vint pixel) {
    return pixel >> 24 == -1;
}

FR_INLINE vint all_opaque(const neighbours *n) {
    return is_opaque(n->pixels[0] & n->pixels[1] & n->pixels[2] & n->pixels[3]);
}

typedef uint16_t vhalves __attribute__((vector_size(4 * FR_LANES)));

/* A share from 0 to 1 as 256ths, in both halves of each word. */
FR_INLINE vhalves share_of(vfloat share) {
    vint parts = vi_round(share * 256);
    return (vhalves)(parts | parts << 16);
}

FR_INLINE vhalves mix_halves(vhalves a, vhalves b, vhalves share) {
    return ((a << 8) + (b - a) * share + 128) >> 8;
}

/* Interpolates the bytes as they are, two channels to a word. For opaque pixels. */
FR_INLINE vint mix_bytes(const neighbours *n) {
    vhalves across = share_of(n->across);
    vhalves down = share_of(n->down);
    vhalves p[4] = {(vhalves)n->pixels[0], (vhalves)n->pixels[1], (vhalves)n->pixels[2], (vhalves)n->pixels[3]};
    vhalves even = mix_halves(mix_halves(p[0] & 255, p[1] & 255, across),
                              mix_halves(p[2] & 255, p[3] & 255, across), down);
    vhalves odd =
        mix_halves(mix_halves(p[0] >> 8, p[1] >> 8, across), mix_halves(p[2] >> 8, p[3] >> 8, across), down);
    return (vint)(even | odd << 8);
}

/* The sRGB curve as a cubic, fitted for least maximum error: 0.28 of a level, so every byte comes back. */
FR_INLINE vfloat linear_from_byte(vint byte) {
    vfloat b = v_from_int(byte);
    vfloat curve = ((1.984421e-8F * b + 1.012488e-5F) * b + 5.275103e-5F) * b + 1.603598e-3F;
    return v_select(byte > 10, curve, b * (1 / (12.92F * 255)));
}

FR_INLINE void add_light(light *sum, vint pixel, vfloat weight) {
    weight *= v_from_int(pixel >> 24 & 255) * (1.0F / 255);
    FR_UNROLL
    for (int c = 0; c < 3; c++)
        sum->channels[c] += weight * linear_from_byte(pixel >> 8 * c & 255);
    sum->channels[3] += weight;
}

FR_INLINE void add_neighbours(light *sum, const neighbours *n, vfloat weight) {
    vfloat lower = weight * n->down;
    vfloat upper = weight - lower;
    add_light(sum, n->pixels[0], upper - upper * n->across);
    add_light(sum, n->pixels[1], upper * n->across);
    add_light(sum, n->pixels[2], lower - lower * n->across);
    add_light(sum, n->pixels[3], lower * n->across);
}

/* Lays the light over a background. Where it is too faint to show, the background keeps its own bytes. */
FR_INLINE vint pixel_over(light sum, vint background) {
    vint shows = sum.channels[3] >= 0.5F / 255;
    add_light(&sum, background, v_max(1 - sum.channels[3], v_splat(0)));
    vfloat unweighted = 1 / v_max(sum.channels[3], v_splat(1e-6F));
    vuint pixel = (vuint)vi_round(v_clamp(sum.channels[3], 0, 1) * 255) << 24;
    FR_UNROLL
    for (int c = 0; c < 3; c++)
        pixel |= (vuint)vi_round(v_srgb_from_linear(sum.channels[c] * unweighted)) << 8 * c;
    return vi_select(shows, (vint)pixel, background);
}

/* Stores the lanes that come before the column `end`. */
FR_INLINE void store_pixels(const fr_image *image, int x, int y, int end, vint pixels) {
    uint8_t *to = image->pixels + 4 * ((size_t)y * (size_t)image->width + (size_t)x);
    if (end - x >= FR_LANES)
        vi_store(to, pixels);
    else
        memcpy(to, &pixels, 4 * (size_t)(end - x));
}

#endif
