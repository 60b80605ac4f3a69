/* Random numbers that depend only on the pixel, the path, and what they are for.
 *
 * Each use takes a pair from the first two dimensions of Sobol's sequence, shuffled and scrambled by a seed of
 * its own (Burley, "Practical hash-based Owen scrambling", 2020). Pixels take their parts of that one sequence
 * in Morton's order, so that neighbours fill each other's gaps, and what noise is left is fine and easily
 * filtered (Ahmed and Wonka, "Screen-space blue-noise diffusion of Monte Carlo sampling error", 2020). */
#ifndef FR_RENDER_TRACE_RANDOM_H
#define FR_RENDER_TRACE_RANDOM_H

#include "math/hash.h"
#include "math/simd.h"

typedef enum random_use {
    FOR_ENVIRONMENT,
    FOR_SCATTERING,
    FOR_EMITTER,
    FOR_CHOICES,
    FOR_SURVIVAL,
    RANDOM_USES
} random_use;

typedef struct sequence {
    vuint reversed_index;
    uint32_t first_use; /* of the vertex at hand */
} sequence;

/* Each in [0, 1). */
typedef struct random_pair {
    vfloat first, second;
} random_pair;

FR_INLINE vuint swap_bits(vuint bits, int distance, uint32_t lower) {
    return (bits >> distance & lower) | (bits & lower) << distance;
}

FR_INLINE vuint reverse_bits(vuint bits) {
    bits = swap_bits(swap_bits(bits << 16 | bits >> 16, 8, 0x00ff00ff), 4, 0x0f0f0f0f);
    return swap_bits(swap_bits(bits, 2, 0x33333333), 1, 0x55555555);
}

/* Flips each bit by a hash of those below it. */
FR_INLINE vuint scramble(vuint bits, uint32_t seed) {
    bits += seed;
    bits ^= bits * 0x6c50b47cU;
    bits ^= bits * 0xb82f1e52U;
    bits ^= bits * 0xc7afe638U;
    return bits ^ bits * 0x8d22f6e6U;
}

FR_INLINE vuint spread_bits(vuint bits) {
    bits = (bits & 0xff) | (bits & 0xff00) << 8;
    bits = (bits | bits << 4) & 0x0f0f0f0f;
    bits = (bits | bits << 2) & 0x33333333;
    return (bits | bits << 1) & 0x55555555;
}

FR_INLINE sequence sequence_of(vint x, vint y, vint path, int paths) {
    int bits = paths > 1 ? 32 - __builtin_clz((unsigned)paths - 1) : 0;
    return (sequence){reverse_bits((spread_bits((vuint)x) | spread_bits((vuint)y) << 1) << bits | (vuint)path),
                      0};
}

FR_INLINE vfloat fraction_of(vuint digits, uint32_t seed) {
    return v_from_int((vint)(reverse_bits(scramble(digits, seed)) >> 8)) * 0x1p-24F;
}

/* The digits of the first dimension are the index's bits, and those of the second are these times Pascal's
 * triangle. */
static random_pair draw_pair(const sequence *s, random_use use) {
    uint32_t seed = 3 * (s->first_use + use) + 1;
    vuint index = reverse_bits(scramble(s->reversed_index, fr_hash(seed)));
    vuint digits = index ^ index >> 16;
    digits ^= digits >> 8 & 0x00ff00ff;
    digits ^= digits >> 4 & 0x0f0f0f0f;
    digits ^= digits >> 2 & 0x33333333;
    digits ^= digits >> 1 & 0x55555555;
    return (random_pair){fraction_of(index, fr_hash(seed + 1)), fraction_of(digits, fr_hash(seed + 2))};
}

#endif
