/* Half of a vector of 3D vectors, in double precision. */
#ifndef FR_MATH_SIMD3_DOUBLE_H
#define FR_MATH_SIMD3_DOUBLE_H

#include "math/mat4.h"
#include "math/simd3.h"

typedef struct d3 {
    vdouble x, y, z;
} d3;

FR_INLINE d3 d3_splat(fr_vec3 v) {
    return (d3){v.x - (vdouble){0}, v.y - (vdouble){0}, v.z - (vdouble){0}};
}

FR_INLINE d3 d3_widen(v3 v, int half) {
    return (d3){v_widen(v.x, half), v_widen(v.y, half), v_widen(v.z, half)};
}

FR_INLINE v3 d3_narrow(d3 lower, d3 upper) {
    return (v3){v_narrow(lower.x, upper.x), v_narrow(lower.y, upper.y), v_narrow(lower.z, upper.z)};
}

FR_INLINE d3 d3_sub(d3 a, d3 b) {
    return (d3){a.x - b.x, a.y - b.y, a.z - b.z};
}

FR_INLINE d3 d3_along(d3 origin, d3 direction, vdouble t) {
    return (d3){origin.x + t * direction.x, origin.y + t * direction.y, origin.z + t * direction.z};
}

FR_INLINE vdouble d3_dot(d3 a, d3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

FR_INLINE d3 d3_cross(d3 a, d3 b) {
    return (d3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

FR_INLINE vdouble d3_on_plane(fr_vec4 plane, d3 point) {
    return d3_dot(d3_splat(fr_xyz(plane)), point) + plane.w;
}

FR_INLINE d3 d3_transform(const fr_mat4 *m, d3 p) {
    return (d3){d3_on_plane(fr_mat4_row(m, 0), p), d3_on_plane(fr_mat4_row(m, 1), p),
                d3_on_plane(fr_mat4_row(m, 2), p)};
}

#endif
