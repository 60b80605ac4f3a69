/* The vector types, and arithmetic and tests on their lanes. */
#ifndef FR_MATH_SIMD_LANES_H
#define FR_MATH_SIMD_LANES_H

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
#if FR_LANES > 4
    return FR_X86(floor_ps)(value);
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

#endif
