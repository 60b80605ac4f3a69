/* Choosing among the builds of a kernel at run time. */
#ifndef FR_POOL_KERNELS_H
#define FR_POOL_KERNELS_H

#include <assert.h>

#include "frusta/base.h"

static inline fr_simd fr_simd_chosen(fr_simd simd) {
    assert(fr_simd_supported(simd));
    return simd == FR_SIMD_BEST ? fr_simd_best() : simd;
}

/* One of the three, by a job's `simd`. A kernel that gains nothing from AVX-512 names its AVX2 build twice. */
#if FR_WIDE_KERNELS
#define FR_KERNEL_FOR(simd, baseline, avx2, avx512)                                                            \
    ((__typeof__(baseline)[]){NULL, baseline, avx2, avx512}[fr_simd_chosen(simd)])
#else
#define FR_KERNEL_FOR(simd, baseline, avx2, avx512) ((void)fr_simd_chosen(simd), (baseline))
#endif

#endif
