/* Small macros that every layer uses. */
#ifndef FR_BASE_MACROS_H
#define FR_BASE_MACROS_H

#define FR_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define FR_MIN(a, b) ((a) < (b) ? (a) : (b))
#define FR_MAX(a, b) ((a) > (b) ? (a) : (b))

#define FR_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#if FR_EXACT_ALLOCATIONS /* under a sanitizer, with whose checks the kernels would take minutes to compile */
#define FR_INLINE static inline
#define FR_UNROLL
#else
#define FR_INLINE static inline __attribute__((always_inline))
#define FR_UNROLL _Pragma("GCC unroll 16")
#endif

#endif
