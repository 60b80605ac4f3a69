/* One point or one colour in a register. The functions on points ignore the fourth lane. */
#ifndef FR_MATH_QUAD_H
#define FR_MATH_QUAD_H

#include "math/simd.h"

typedef int32_t quad_int __attribute__((vector_size(16)));

FR_INLINE quad quad_splat(float value) {
    return (quad){value, value, value, value};
}

/* The minimum and maximum give `b` where either is NaN. */
FR_INLINE quad quad_min(quad a, quad b) {
#ifdef FR_X86
    return __builtin_ia32_minps(a, b);
#else
    return v_min(a, b);
#endif
}

FR_INLINE quad quad_max(quad a, quad b) {
#ifdef FR_X86
    return __builtin_ia32_maxps(a, b);
#else
    return v_max(a, b);
#endif
}

FR_INLINE quad quad_abs(quad value) {
    return (quad)((quad_int)value & INT32_MAX);
}

FR_INLINE float quad_greatest3(quad point) {
    return quad_max(quad_max(point, quad_splat(point[1])), quad_splat(point[2]))[0];
}

FR_INLINE float quad_dot3(quad a, quad b) {
    quad products = a * b;
    return products[0] + products[1] + products[2];
}

FR_INLINE quad quad_cross(quad a, quad b) {
    quad turned = a * __builtin_shufflevector(b, b, 1, 2, 0, 3) - b * __builtin_shufflevector(a, a, 1, 2, 0, 3);
    return __builtin_shufflevector(turned, turned, 1, 2, 0, 3);
}

/* The matrix with these columns times a direction. */
FR_INLINE quad quad_transform(const quad columns[3], quad direction) {
    return columns[0] * direction[0] + columns[1] * direction[1] + columns[2] * direction[2];
}

#endif
