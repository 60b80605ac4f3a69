/* Vectors and boxes in double precision. */
#ifndef FR_MATH_VEC_H
#define FR_MATH_VEC_H

#include <math.h>

#include "frusta/base.h"

static inline fr_vec3 fr_vec3_of(const float xyz[3]) {
    return (fr_vec3){xyz[0], xyz[1], xyz[2]};
}

static inline void fr_vec3_store(float xyz[3], fr_vec3 value) {
    xyz[0] = (float)value.x;
    xyz[1] = (float)value.y;
    xyz[2] = (float)value.z;
}

static inline fr_vec3 fr_add(fr_vec3 a, fr_vec3 b) {
    return (fr_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline fr_vec3 fr_sub(fr_vec3 a, fr_vec3 b) {
    return (fr_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline fr_vec3 fr_scale(fr_vec3 a, double factor) {
    return (fr_vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline double fr_dot(fr_vec3 a, fr_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline fr_vec3 fr_cross(fr_vec3 a, fr_vec3 b) {
    return (fr_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double fr_length(fr_vec3 a) {
    return sqrt(fr_dot(a, a));
}

/* Zero stays zero. */
static inline fr_vec3 fr_unit(fr_vec3 a) {
    double length = fr_length(a);
    return length > 0 ? (fr_vec3){a.x / length, a.y / length, a.z / length} : a;
}

static inline bool fr_is_finite(fr_vec3 a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

static inline fr_vec2 fr_sub2(fr_vec2 a, fr_vec2 b) {
    return (fr_vec2){a.x - b.x, a.y - b.y};
}

static inline double fr_dot2(fr_vec2 a, fr_vec2 b) {
    return a.x * b.x + a.y * b.y;
}

static inline fr_vec4 fr_extend(fr_vec3 a, double w) {
    return (fr_vec4){a.x, a.y, a.z, w};
}

static inline fr_vec3 fr_xyz(fr_vec4 a) {
    return (fr_vec3){a.x, a.y, a.z};
}

static inline double fr_dot4(fr_vec4 a, fr_vec4 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

static inline fr_vec4 fr_scale4(fr_vec4 a, double factor) {
    return (fr_vec4){a.x * factor, a.y * factor, a.z * factor, a.w * factor};
}

/* a + factor * b */
static inline fr_vec4 fr_add_scaled4(fr_vec4 a, fr_vec4 b, double factor) {
    return (fr_vec4){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z, a.w + factor * b.w};
}

static inline double fr_clamp(double value, double low, double high) {
    return value > high ? high : value >= low ? value : low; /* NaN gives `low` */
}

static inline fr_box fr_box_empty(void) {
    return (fr_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline bool fr_box_is_empty(fr_box box) {
    return box.min.x > box.max.x;
}

static inline fr_box fr_box_including(fr_box box, fr_vec3 p) {
    fr_vec3 a = box.min;
    fr_vec3 b = box.max;
    return (fr_box){{p.x < a.x ? p.x : a.x, p.y < a.y ? p.y : a.y, p.z < a.z ? p.z : a.z},
                    {p.x > b.x ? p.x : b.x, p.y > b.y ? p.y : b.y, p.z > b.z ? p.z : b.z}};
}

static inline fr_vec3 fr_box_center(fr_box box) {
    return fr_add(fr_scale(box.min, 0.5), fr_scale(box.max, 0.5));
}

#endif
