/* Small macros that every layer uses. */
#ifndef FR_BASE_MACROS_H
#define FR_BASE_MACROS_H

#define FR_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define FR_MIN(a, b) ((a) < (b) ? (a) : (b))
#define FR_MAX(a, b) ((a) > (b) ? (a) : (b))

#define FR_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define FR_INLINE static inline __attribute__((always_inline))
#define FR_UNROLL _Pragma("GCC unroll 16")

#endif
