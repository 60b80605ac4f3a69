#include "frusta/base.h"

/* Which instruction sets this CPU has. */

bool fr_simd_supported(fr_simd simd) {
#if FR_WIDE_KERNELS
    if (simd == FR_SIMD_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
    if (simd == FR_SIMD_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
    return simd == FR_SIMD_BEST || simd == FR_SIMD_BASELINE;
}

fr_simd fr_simd_best(void) {
    if (fr_simd_supported(FR_SIMD_AVX512))
        return FR_SIMD_AVX512;
    return fr_simd_supported(FR_SIMD_AVX2) ? FR_SIMD_AVX2 : FR_SIMD_BASELINE;
}

const char *fr_simd_name(fr_simd simd) {
    static const char *const names[] = {"best", "baseline", "avx2", "avx512"};
    return names[simd];
}
