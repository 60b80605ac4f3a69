/* A vector of 3D vectors. */
#ifndef FR_MATH_SIMD3_H
#define FR_MATH_SIMD3_H

#include "math/simd.h"

typedef struct v3 {
    vfloat x, y, z;
} v3;

FR_INLINE v3 v3_splat(const float xyz[3]) {
    return (v3){v_splat(xyz[0]), v_splat(xyz[1]), v_splat(xyz[2])};
}

FR_INLINE v3 v3_add(v3 a, v3 b) {
    return (v3){a.x + b.x, a.y + b.y, a.z + b.z};
}

FR_INLINE v3 v3_sub(v3 a, v3 b) {
    return (v3){a.x - b.x, a.y - b.y, a.z - b.z};
}

FR_INLINE v3 v3_scale(v3 a, vfloat factor) {
    return (v3){a.x * factor, a.y * factor, a.z * factor};
}

/* The same value three times. */
FR_INLINE v3 v3_all(vfloat value) {
    return (v3){value, value, value};
}

FR_INLINE v3 v3_mul(v3 a, v3 b) {
    return (v3){a.x * b.x, a.y * b.y, a.z * b.z};
}

/* a + factor * b */
FR_INLINE v3 v3_add_scaled(v3 a, v3 b, vfloat factor) {
    return v3_add(a, v3_scale(b, factor));
}

FR_INLINE v3 v3_mix(v3 a, v3 b, vfloat t) {
    return v3_add_scaled(a, v3_sub(b, a), t);
}

FR_INLINE vfloat v3_greatest(v3 a) {
    return v_max(v_max(a.x, a.y), a.z);
}

FR_INLINE vfloat v3_mean(v3 a) {
    return (a.x + a.y + a.z) * (1 / 3.0F);
}

FR_INLINE v3 v3_min(v3 a, v3 b) {
    return (v3){v_min(a.x, b.x), v_min(a.y, b.y), v_min(a.z, b.z)};
}

FR_INLINE v3 v3_max(v3 a, v3 b) {
    return (v3){v_max(a.x, b.x), v_max(a.y, b.y), v_max(a.z, b.z)};
}

FR_INLINE vfloat v3_dot(v3 a, v3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

FR_INLINE v3 v3_cross(v3 a, v3 b) {
    return (v3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Zero stays zero. */
FR_INLINE v3 v3_unit(v3 a) {
    return v3_scale(a, 1 / v_sqrt(v_max(v3_dot(a, a), v_splat(1e-37F))));
}

FR_INLINE v3 v3_select(vint mask, v3 yes, v3 no) {
    return (v3){v_select(mask, yes.x, no.x), v_select(mask, yes.y, no.y), v_select(mask, yes.z, no.z)};
}

FR_INLINE v3 v3_flip(vint mask, v3 a) {
    return (v3){v_flip(mask, a.x), v_flip(mask, a.y), v_flip(mask, a.z)};
}

FR_INLINE vfloat v3_along(const float row[3], v3 a) {
    return row[0] * a.x + row[1] * a.y + row[2] * a.z;
}

FR_INLINE v3 v3_transform(const float matrix[3][3], v3 a) {
    return (v3){v3_along(matrix[0], a), v3_along(matrix[1], a), v3_along(matrix[2], a)};
}

#endif
