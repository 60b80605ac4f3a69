/* Between rows of four floats in memory and four vectors of their columns. */
#ifndef FR_MATH_SIMD_ROWS_H
#define FR_MATH_SIMD_ROWS_H

#include "math/simd/lanes.h"

FR_INLINE quad quad_load(const float *from) {
    quad value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* Side by side: quads[0], quads[step] and so on. */
FR_INLINE vfloat v_from_quads(const quad *quads, size_t step) {
#if FR_LANES == 16
    vfloat half = _mm512_insertf32x4(_mm512_castps128_ps512(quads[0]), quads[step], 1);
    return _mm512_insertf32x4(_mm512_insertf32x4(half, quads[2 * step], 2), quads[3 * step], 3);
#elif FR_LANES == 8
    return _mm256_insertf128_ps(_mm256_castps128_ps256(quads[0]), quads[step], 1);
#else
    (void)step;
    return quads[0];
#endif
}

/* Transposes each 4x4 block of four vectors. */
FR_INLINE void v_transpose(vfloat v[4]) {
#ifdef FR_X86
    vfloat low01 = FR_X86(unpacklo_ps)(v[0], v[1]);
    vfloat high01 = FR_X86(unpackhi_ps)(v[0], v[1]);
    vfloat low23 = FR_X86(unpacklo_ps)(v[2], v[3]);
    vfloat high23 = FR_X86(unpackhi_ps)(v[2], v[3]);
    v[0] = FR_X86(shuffle_ps)(low01, low23, 0x44);
    v[1] = FR_X86(shuffle_ps)(low01, low23, 0xee);
    v[2] = FR_X86(shuffle_ps)(high01, high23, 0x44);
    v[3] = FR_X86(shuffle_ps)(high01, high23, 0xee);
#else
    vfloat rows[4] = {v[0], v[1], v[2], v[3]};
    for (int i = 0; i < 4; i++)
        v[i] = (vfloat){rows[0][i], rows[1][i], rows[2][i], rows[3][i]};
#endif
}

/* Lane i of columns[k] becomes base[starts[i * step] * scale + k]. Four plain loads and a transposition are
 * several times faster than four gathers. A macro, as `starts` may be of any integer type. */
#define v_load_rows(columns, base, starts, step, scale)                                                        \
    do {                                                                                                       \
        quad rows_[FR_LANES];                                                                                  \
        FR_UNROLL                                                                                              \
        for (int lane_ = 0; lane_ < FR_LANES; lane_++)                                                         \
            rows_[lane_] = quad_load((base) + (size_t)(starts)[lane_ * (step)] * (scale));                     \
        v_from_rows(columns, rows_);                                                                           \
    } while (0)

/* v_load_rows from two bases, which reads each of the starts only once. */
FR_INLINE void v_load_rows_twice(vfloat columns[2][4], const float *first, const float *second,
                                 const uint32_t *starts, size_t scale) {
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        quad rows[2][FR_LANES / 4];
        FR_UNROLL
        for (int block = 0; block < FR_LANES / 4; block++) {
            rows[0][block] = quad_load(first + starts[i + 4 * block] * scale);
            rows[1][block] = quad_load(second + starts[i + 4 * block] * scale);
        }
        columns[0][i] = v_from_quads(rows[0], 1);
        columns[1][i] = v_from_quads(rows[1], 1);
    }
    v_transpose(columns[0]);
    v_transpose(columns[1]);
}

FR_INLINE void v_from_rows(vfloat columns[4], const quad rows[FR_LANES]) {
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        columns[i] = v_from_quads(rows + i, 4);
    v_transpose(columns);
}

/* The greatest lane of each of four vectors, which it uses up. No lane may be NaN. */
FR_INLINE quad v_greatest_of_each(vfloat four[4]) {
    v_transpose(four);
    vfloat most = v_max(v_max(four[0], four[1]), v_max(four[2], four[3]));
#if FR_LANES == 16
    most =
        v_max(most, __builtin_shufflevector(most, most, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7));
    most =
        v_max(most, __builtin_shufflevector(most, most, 4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11));
#elif FR_LANES == 8
    most = v_max(most, __builtin_shufflevector(most, most, 4, 5, 6, 7, 0, 1, 2, 3));
#endif
    return __builtin_shufflevector(most, most, 0, 1, 2, 3);
}

/* rows[i] becomes lane i of a, b, c and d. */
FR_INLINE void v_to_rows(quad rows[FR_LANES], vfloat a, vfloat b, vfloat c, vfloat d) {
    vfloat blocks[4] = {a, b, c, d};
    v_transpose(blocks);
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
#if FR_LANES == 4
        rows[i] = blocks[i];
#elif FR_LANES == 8
        rows[i] = _mm256_castps256_ps128(blocks[i]);
        rows[i + 4] = _mm256_extractf128_ps(blocks[i], 1);
#else
        rows[i] = _mm512_castps512_ps128(blocks[i]);
        rows[i + 4] = _mm512_extractf32x4_ps(blocks[i], 1);
        rows[i + 8] = _mm512_extractf32x4_ps(blocks[i], 2);
        rows[i + 12] = _mm512_extractf32x4_ps(blocks[i], 3);
#endif
    }
}

#endif
