/* Stands in for the compiler's header, so that the 16-lane kernels run on a CPU without AVX-512. The intrinsics
 * are SIMDe's, and those that it lacks follow Intel's description of the instructions. */
#ifndef PORTS_IMMINTRIN_H
#define PORTS_IMMINTRIN_H

/* The build defines this for math/simd.h to choose 16 lanes, which it has done by now. */
#undef __AVX512F__

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512/setzero.h> /* first: insert.h needs it and does not say so */

#include <simde/x86/avx512/broadcast.h>
#include <simde/x86/avx512/cast.h>
#include <simde/x86/avx512/cmp.h>
#include <simde/x86/avx512/cmpeq.h>
#include <simde/x86/avx512/cmpgt.h>
#include <simde/x86/avx512/compress.h>
#include <simde/x86/avx512/extract.h>
#include <simde/x86/avx512/insert.h>
#include <simde/x86/avx512/max.h>
#include <simde/x86/avx512/min.h>
#include <simde/x86/avx512/mov_mask.h>
#include <simde/x86/avx512/packs.h>
#include <simde/x86/avx512/packus.h>
#include <simde/x86/avx512/permutexvar.h>
#include <simde/x86/avx512/shuffle.h>
#include <simde/x86/avx512/sqrt.h>
#include <simde/x86/avx512/test.h>
#include <simde/x86/avx512/unpackhi.h>
#include <simde/x86/avx512/unpacklo.h>

#undef __mmask16
#define __mmask16 simde__mmask16

/* Later versions of SIMDe have some of those below. Ours serve with every version. */
#undef _mm512_cvtepu8_epi32
#undef _mm512_cvtps_epi32
#undef _mm512_extractf32x8_ps
#undef _mm512_floor_ps
#undef _mm512_reduce_max_epi32

typedef int32_t emulated_words __attribute__((vector_size(64)));

static inline __m512i _mm512_cvtepu8_epi32(__m128i bytes) {
    typedef uint8_t emulated_bytes __attribute__((vector_size(16)));
    return (__m512i) __builtin_convertvector((emulated_bytes)bytes, emulated_words);
}

static inline __m512 _mm512_floor_ps(__m512 value) {
    for (int lane = 0; lane < 16; lane++)
        value[lane] = __builtin_floorf(value[lane]);
    return value;
}

/* To nearest, ties to even; NaN and what does not fit give INT32_MIN. */
static inline __m512i _mm512_cvtps_epi32(__m512 value) {
    emulated_words whole = {0};
    for (int lane = 0; lane < 16; lane++)
        whole[lane] =
            __builtin_fabsf(value[lane]) < 0x1p31F ? (int32_t)__builtin_rintf(value[lane]) : INT32_MIN;
    return (__m512i)whole;
}

static inline __m512d _mm512_cvtps_pd(__m256 value) {
    return __builtin_convertvector(value, __m512d);
}

static inline __m256 _mm512_cvtpd_ps(__m512d value) {
    return __builtin_convertvector(value, __m256);
}

static inline __m256 _mm512_extractf32x8_ps(__m512 value, int half) {
    __m256 halves[2];
    memcpy(halves, &value, sizeof value);
    return halves[half & 1];
}

static inline int _mm512_reduce_max_epi32(__m512i value) {
    emulated_words words = (emulated_words)value;
    int32_t greatest = INT32_MIN;
    for (int lane = 0; lane < 16; lane++)
        greatest = words[lane] > greatest ? words[lane] : greatest;
    return greatest;
}

/* The indices are signed, and come before the base, unlike in AVX2. */
static inline __m512i _mm512_i32gather_epi32(__m512i index, const void *base, int scale) {
    int32_t words[16];
    for (int lane = 0; lane < 16; lane++)
        memcpy(&words[lane], (const char *)base + (int64_t)((emulated_words)index)[lane] * scale, 4);
    __m512i gathered;
    memcpy(&gathered, words, sizeof gathered);
    return gathered;
}

#endif
