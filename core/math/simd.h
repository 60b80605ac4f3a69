/* Vectors as wide as the instruction set that the including file is compiled for. Kernels use the compiler's
 * operators on these types, and the helpers here for the rest; no other file holds an intrinsic.
 *
 * Every helper gives the same bits in a lane on every instruction set. A mask is -1 or 0 in each lane, as
 * comparisons give it. Convert to an integer only what is known to be in range: CPUs differ on the rest. */
#ifndef FR_MATH_SIMD_H
#define FR_MATH_SIMD_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h> /* immintrin.h brings it on x86, so a kernel would miss it only elsewhere */
#include <string.h>

#if defined(__AVX512F__)
#define FR_LANES 16
#define FR_X86(name) _mm512_##name
#elif defined(__AVX2__)
#define FR_LANES 8
#define FR_X86(name) _mm256_##name
#elif defined(__SSE2__)
#define FR_LANES 4
#define FR_X86(name) _mm_##name
#else
#define FR_LANES 4
#endif

#ifdef FR_X86
#include <immintrin.h>
#endif

#include "base/macros.h"

typedef float vfloat __attribute__((vector_size(4 * FR_LANES)));
typedef int32_t vint __attribute__((vector_size(4 * FR_LANES)));
typedef uint32_t vuint __attribute__((vector_size(4 * FR_LANES)));
/* One register of half as many lanes. GCC would pass a vector of two registers through memory. */
typedef long long vlong __attribute__((vector_size(4 * FR_LANES)));
typedef double vdouble __attribute__((vector_size(4 * FR_LANES)));
/* One value of four channels, on every instruction set. */
typedef float quad __attribute__((vector_size(16)));

FR_INLINE vfloat v_splat(float value) {
    return value - (vfloat){0};
}

FR_INLINE vint vi_splat(int32_t value) {
    return value + (vint){0};
}

/* Loads and stores need no alignment. */
FR_INLINE vfloat v_load(const float *from) {
    vfloat value;
    memcpy(&value, from, sizeof value);
    return value;
}

FR_INLINE vint vi_load(const void *from) {
    vint value;
    memcpy(&value, from, sizeof value);
    return value;
}

FR_INLINE void v_store(float *to, vfloat value) {
    memcpy(to, &value, sizeof value);
}

FR_INLINE void vi_store(void *to, vint value) {
    memcpy(to, &value, sizeof value);
}

/* 0, 1, 2, ... */
FR_INLINE vint vi_lanes(void) {
    static const int32_t lanes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vi_load(lanes);
}

FR_INLINE vfloat v_from_int(vint value) {
    return __builtin_convertvector(value, vfloat);
}

/* The lower (0) or the upper (1) half of the lanes. */
FR_INLINE vdouble v_widen(vfloat value, int half) {
#if FR_LANES == 16
    return _mm512_cvtps_pd(half ? _mm512_extractf32x8_ps(value, 1) : _mm512_castps512_ps256(value));
#elif FR_LANES == 8
    return _mm256_cvtps_pd(half ? _mm256_extractf128_ps(value, 1) : _mm256_castps256_ps128(value));
#else
    return (vdouble){value[2 * half], value[2 * half + 1]};
#endif
}

FR_INLINE vfloat v_narrow(vdouble lower, vdouble upper) {
#if FR_LANES == 16
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(lower)), _mm512_cvtpd_ps(upper), 1);
#elif FR_LANES == 8
    return _mm256_set_m128(_mm256_cvtpd_ps(upper), _mm256_cvtpd_ps(lower));
#else
    return (vfloat){(float)lower[0], (float)lower[1], (float)upper[0], (float)upper[1]};
#endif
}

FR_INLINE vint vi_truncate(vfloat value) {
    return __builtin_convertvector(value, vint);
}

FR_INLINE vint vi_floor(vfloat value) {
    vint whole = vi_truncate(value);
    return whole + (v_from_int(whole) > value);
}

/* Of a value that fits an integer. The sign of a zero differs from one instruction set to the next. */
FR_INLINE vfloat v_floor(vfloat value) {
#if FR_LANES == 16
    return _mm512_roundscale_ps(value, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#elif FR_LANES == 8
    return _mm256_floor_ps(value);
#else
    return v_from_int(vi_floor(value));
#endif
}

/* To nearest, ties to even. */
FR_INLINE vint vi_round(vfloat value) {
#ifdef FR_X86
    return (vint)FR_X86(cvtps_epi32)(value);
#else
    for (int lane = 0; lane < FR_LANES; lane++)
        value[lane] = __builtin_rintf(value[lane]);
    return vi_truncate(value);
#endif
}

FR_INLINE vint vi_select(vint mask, vint yes, vint no) {
    return (mask & yes) | (~mask & no);
}

FR_INLINE vfloat v_select(vint mask, vfloat yes, vfloat no) {
    return (vfloat)vi_select(mask, (vint)yes, (vint)no);
}

/* The minimum and maximum give `b` where either is NaN. */
FR_INLINE vfloat v_min(vfloat a, vfloat b) {
#ifdef FR_X86
    return FR_X86(min_ps)(a, b);
#else
    return v_select(a < b, a, b);
#endif
}

FR_INLINE vfloat v_max(vfloat a, vfloat b) {
#ifdef FR_X86
    return FR_X86(max_ps)(a, b);
#else
    return v_select(a > b, a, b);
#endif
}

/* NaN gives `low`. */
FR_INLINE vfloat v_clamp(vfloat value, float low, float high) {
    return v_min(v_max(value, v_splat(low)), v_splat(high));
}

FR_INLINE vint vi_min(vint a, vint b) {
#if FR_LANES > 4
    return (vint)FR_X86(min_epi32)((vlong)a, (vlong)b);
#else
    return vi_select(a < b, a, b);
#endif
}

FR_INLINE vint vi_max(vint a, vint b) {
#if FR_LANES > 4
    return (vint)FR_X86(max_epi32)((vlong)a, (vlong)b);
#else
    return vi_select(a > b, a, b);
#endif
}

/* For lanes whose bits, read as doubles, are positive and finite: those order as the integers do, and every
 * instruction set has a maximum of doubles. */
FR_INLINE vlong vl_max(vlong a, vlong b) {
#ifdef FR_X86
    return (vlong)FR_X86(max_pd)((vdouble)a, (vdouble)b);
#else
    return (a & (a > b)) | (b & ~(a > b));
#endif
}

FR_INLINE vfloat v_abs(vfloat value) {
    return (vfloat)((vint)value & INT32_MAX);
}

/* Negates the lanes of the mask. */
FR_INLINE vfloat v_flip(vint mask, vfloat value) {
    return (vfloat)((vint)value ^ (mask & INT32_MIN));
}

FR_INLINE vfloat v_sqrt(vfloat value) {
#ifdef FR_X86
    return FR_X86(sqrt_ps)(value);
#else
    for (int lane = 0; lane < FR_LANES; lane++)
        value[lane] = __builtin_sqrtf(value[lane]);
    return value;
#endif
}

FR_INLINE vfloat v_mix(vfloat a, vfloat b, vfloat t) {
    return a + (b - a) * t;
}

/* Bit i is the sign of lane i. */
FR_INLINE unsigned vi_signs(vint value) {
#if FR_LANES == 16
    return _mm512_movepi32_mask((vlong)value);
#elif defined(FR_X86)
    return (unsigned)FR_X86(movemask_ps)((vfloat)value);
#else
    vuint bits = (vuint)value >> 31 << (vuint)vi_lanes();
    return bits[0] | bits[1] | bits[2] | bits[3];
#endif
}

FR_INLINE bool vi_any(vint mask) {
    return vi_signs(mask) != 0;
}

enum { FR_ALL_LANES = (1 << FR_LANES) - 1 };

FR_INLINE bool vi_all(vint mask) {
    return vi_signs(mask) == FR_ALL_LANES;
}

/* vi_signs(a == b). AVX-512 compares straight into bits, but GCC would make a vector of them first. */
FR_INLINE unsigned vi_equal(vint a, vint b) {
#if FR_LANES == 16
    return _mm512_cmpeq_epi32_mask((vlong)a, (vlong)b);
#else
    return vi_signs(a == b);
#endif
}

/* vi_signs(a > b), likewise. */
FR_INLINE unsigned vi_greater(vint a, vint b) {
#if FR_LANES == 16
    return _mm512_cmpgt_epi32_mask((vlong)a, (vlong)b);
#else
    return vi_signs(a > b);
#endif
}

FR_INLINE unsigned v_greater(vfloat a, vfloat b) {
#if FR_LANES == 16
    return _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ);
#else
    return vi_signs(a > b);
#endif
}

/* Bit i is set if lane i is not 0. */
FR_INLINE unsigned vi_nonzero(vint value) {
#if FR_LANES == 16
    return _mm512_test_epi32_mask((vlong)value, (vlong)value);
#else
    return vi_equal(value, vi_splat(0)) ^ FR_ALL_LANES;
#endif
}

FR_INLINE bool vi_all_equal(vint a, vint b) {
    return vi_equal(a, b) == FR_ALL_LANES;
}

/* Whether all lanes hold the same. */
FR_INLINE bool vi_uniform(vint value) {
    return vi_all_equal(value, vi_splat(value[0]));
}

FR_INLINE int32_t vi_greatest(vint value) {
#if FR_LANES == 16
    return _mm512_reduce_max_epi32((vlong)value);
#elif FR_LANES == 8
    value = vi_max(value, __builtin_shufflevector(value, value, 4, 5, 6, 7, 0, 1, 2, 3));
    value = vi_max(value, __builtin_shufflevector(value, value, 2, 3, 0, 1, 6, 7, 4, 5));
    return vi_max(value, __builtin_shufflevector(value, value, 1, 0, 3, 2, 5, 4, 7, 6))[0];
#else
    value = vi_max(value, __builtin_shufflevector(value, value, 2, 3, 0, 1));
    return vi_max(value, __builtin_shufflevector(value, value, 1, 0, 3, 2))[0];
#endif
}

FR_INLINE int32_t vi_least(vint value) {
    return ~vi_greatest(~value);
}

/* No lane may be NaN. */
FR_INLINE float v_greatest(vfloat value) {
    vint ordered = (vint)value ^ ((vint)value >> 31 & INT32_MAX); /* as integers, in the floats' order */
    vint greatest = vi_splat(vi_greatest(ordered));
    return ((vfloat)(greatest ^ (greatest >> 31 & INT32_MAX)))[0];
}

FR_INLINE float v_least(vfloat value) {
    return -v_greatest(-value);
}

/* The 32-bit word at each index. */
FR_INLINE vint vi_gather(const void *words, vint index) {
#if FR_LANES == 16
    return (vint)_mm512_i32gather_epi32((vlong)index, words, 4);
#elif FR_LANES == 8
    return (vint)_mm256_i32gather_epi32(words, (vlong)index, 4);
#else
    int32_t lanes[FR_LANES];
    for (int lane = 0; lane < FR_LANES; lane++)
        memcpy(&lanes[lane], (const char *)words + 4 * (int64_t)index[lane], 4);
    return vi_load(lanes);
#endif
}

FR_INLINE vfloat v_gather(const float *values, vint index) {
    return (vfloat)vi_gather(values, index);
}

/* A gather from a table of 16 words. */
FR_INLINE vint vi_look_up(const int32_t table[16], vint index) {
#if FR_LANES == 16
    return (vint)_mm512_permutexvar_epi32((vlong)index, (vlong)vi_load(table));
#else
    return vi_gather(table, index);
#endif
}

/* Whether each lane is one more than the lane before. */
FR_INLINE bool vi_consecutive(vint index) {
    return vi_uniform(index - vi_lanes());
}

/* A gather that is a plain load if the caller knows the indices to be `consecutive`. */
FR_INLINE vint vi_fetch(const void *words, vint index, bool consecutive) {
    return consecutive ? vi_load((const int32_t *)words + index[0]) : vi_gather(words, index);
}

/* The even and the odd ones of twice as many words as there are lanes. */
FR_INLINE void vi_load_unzipped(const void *words, vint *even, vint *odd) {
#if FR_LANES == 8
    const float *from = words;
    vfloat a = _mm256_loadu2_m128(from + 8, from);
    vfloat b = _mm256_loadu2_m128(from + 12, from + 4);
#else
    vfloat a = v_load(words);
    vfloat b = v_load((const float *)words + FR_LANES);
#endif
#if FR_LANES == 16
    *even = (vint)__builtin_shufflevector(a, b, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    *odd = (vint)__builtin_shufflevector(a, b, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
#elif FR_LANES == 8
    *even = (vint)_mm256_shuffle_ps(a, b, 0x88);
    *odd = (vint)_mm256_shuffle_ps(a, b, 0xdd);
#else
    *even = (vint)__builtin_shufflevector(a, b, 0, 2, 4, 6);
    *odd = (vint)__builtin_shufflevector(a, b, 1, 3, 5, 7);
#endif
}

/* a[1], b[1], a[3], b[3] and so on. */
FR_INLINE vint vi_odd_words(vint a, vint b) {
#if FR_LANES == 16
    return __builtin_shufflevector(a, b, 1, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31);
#elif FR_LANES == 8
    return (vint)_mm256_blend_epi32((vlong)_mm256_movehdup_ps((vfloat)a), (vlong)b, 0xaa);
#else
    return __builtin_shufflevector(a, b, 1, 5, 3, 7);
#endif
}

/* Byte i of a lane has its bits set from bit floor(firsts[i]) up: all of them below 1, and none from 8. The
 * values must fit 32-bit integers. */
FR_INLINE vint vi_bits_from(const vfloat firsts[4]) {
#if FR_LANES > 4
    vlong whole[4];
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        whole[i] = (vlong)vi_truncate(firsts[i]);
    vlong bytes =
        FR_X86(packus_epi16)(FR_X86(packs_epi32)(whole[0], whole[1]), FR_X86(packs_epi32)(whole[2], whole[3]));
    vint word = vi_lanes() & 3; /* a shuffle of bytes stays within 16 */
    vuint table = ((vuint)(word == 0) & 0xf8fcfeff) | ((vuint)(word == 1) & 0x80c0e0f0);
    vlong bits = FR_X86(shuffle_epi8)((vlong)table, FR_X86(min_epu8)(bytes, (vlong)vi_splat(0x08080808)));
    return (vint)FR_X86(shuffle_epi8)(bits, (vlong)(word * 0x01010101 + 0x0c080400));
#else
    vuint bits = {0};
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        vfloat power = (vfloat)((vi_truncate(v_clamp(firsts[i], 0, 8)) + 127) << 23);
        bits |= (vuint)(256 - vi_truncate(power)) << 8 * i;
    }
    return (vint)bits;
#endif
}

/* One byte of each lane, widened from 255 to 65535. */
FR_INLINE vint vi_widen_byte(vint bytes, int which) {
#if FR_LANES > 4
    static const int32_t FIRST_BYTES[16] = {0, 0x404, 0x808, 0xc0c, 0, 0x404, 0x808, 0xc0c,
                                            0, 0x404, 0x808, 0xc0c, 0, 0x404, 0x808, 0xc0c};
    vint picks = vi_load(FIRST_BYTES) + (which * 0x101 - 0x10000); /* a negative pick gives 0 */
    return (vint)FR_X86(shuffle_epi8)((vlong)bytes, (vlong)picks);
#else
    vint byte = bytes >> 8 * which & 255;
    return byte | byte << 8;
#endif
}

/* Entry i lists the positions of the set bits of i, one in each byte from the lowest. */
extern const uint64_t fr_set_bit_positions[256];

/* The lanes whose bit is set, side by side from the first. The rest differ from one instruction set to the
 * next. */
FR_INLINE vint vi_pack(vint value, unsigned lanes) {
#if FR_LANES == 16
    return (vint)_mm512_maskz_compress_epi32((__mmask16)lanes, (vlong)value);
#elif FR_LANES == 8
    vlong order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)&fr_set_bit_positions[lanes]));
    return (vint)_mm256_permutevar8x32_epi32((vlong)value, order);
#else
    uint32_t order = (uint32_t)fr_set_bit_positions[lanes];
    return (vint){value[order & 3], value[order >> 8 & 3], value[order >> 16 & 3], value[3]};
#endif
}

/* Byte k of entry i is the number of set bits of i, up to and including bit k. */
extern const uint64_t fr_set_bit_counts[256];

/* Undoes vi_pack: each lane whose bit is set takes the next of the words, and the others repeat the lane
 * before. Bit 0 must be set, and a whole vector of words readable. */
FR_INLINE vint vi_load_spread(const uint32_t *words, unsigned lanes) {
    uint64_t counts = fr_set_bit_counts[lanes & 254];
#if FR_LANES == 16
    uint64_t more = fr_set_bit_counts[lanes >> 8] + (counts >> 56) * 0x0101010101010101;
    vlong order = _mm512_cvtepu8_epi32(_mm_set_epi64x((long long)more, (long long)counts));
    return (vint)_mm512_permutexvar_epi32(order, (vlong)vi_load(words));
#elif FR_LANES == 8
    return (vint)_mm256_permutevar8x32_epi32((vlong)vi_load(words),
                                             _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)counts)));
#else
    return (vint)(vuint){words[0], words[counts >> 8 & 3], words[counts >> 16 & 3], words[counts >> 24 & 3]};
#endif
}

/* A bit for the first lane, and for each that differs from the lane before. */
FR_INLINE unsigned vi_changes(vint value) {
#if FR_LANES == 16
    vint before = __builtin_shufflevector(value, value, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
#elif FR_LANES == 8
    vint before = __builtin_shufflevector(value, value, 7, 0, 1, 2, 3, 4, 5, 6);
#else
    vint before = __builtin_shufflevector(value, value, 3, 0, 1, 2);
#endif
    return (vi_equal(value, before) ^ FR_ALL_LANES) | 1;
}

/* Writes a whole vector. */
FR_INLINE void vi_store_packed(void *to, vint value, unsigned lanes) {
    vi_store(to, vi_pack(value, lanes));
}

/* Stores a[0], b[0], a[1], b[1] and so on. */
FR_INLINE void vi_store_zipped(void *to, vint a, vint b) {
#if FR_LANES == 16
    vi_store(to, __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    vi_store((char *)to + sizeof a,
             __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31));
#elif FR_LANES == 8
    vlong low = _mm256_unpacklo_epi32((vlong)a, (vlong)b);
    vlong high = _mm256_unpackhi_epi32((vlong)a, (vlong)b);
    _mm256_storeu2_m128i((__m128i *)to + 2, to, low);
    _mm256_storeu2_m128i((__m128i *)to + 3, (__m128i *)to + 1, high);
#else
    vi_store(to, __builtin_shufflevector(a, b, 0, 4, 1, 5));
    vi_store((char *)to + sizeof a, __builtin_shufflevector(a, b, 2, 6, 3, 7));
#endif
}

FR_INLINE int fr_lane_count(unsigned lanes) {
#if FR_LANES > 4
    __asm__("" : "+r"(lanes)); /* GCC would count 16 bits, which waits for the register's last value */
    return __builtin_popcount(lanes);
#else
    return (int)(0x4332322132212110U >> 4 * lanes & 15);
#endif
}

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
