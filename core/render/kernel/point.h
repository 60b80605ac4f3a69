/* Where a sample's ray meets its primitive, in double precision. In floats, a point near the camera on a very
 * large triangle would be lost in the rounding of the corners. */
#ifndef FR_KERNEL_POINT_H
#define FR_KERNEL_POINT_H

#include "math/mat4.h"
#include "render/kernel/surface.h"

/* Half of the lanes. */
typedef struct d3 {
    vdouble x, y, z;
} d3;

FR_INLINE d3 d3_sub(d3 a, d3 b) {
    return (d3){a.x - b.x, a.y - b.y, a.z - b.z};
}

FR_INLINE d3 d3_at(const fr_field *f, const surface *s, int half) {
    vdouble x = v_widen(s->x, half);
    vdouble y = v_widen(s->y, half);
    return (d3){f->at.x + f->per_x.x * x + f->per_y.x * y, f->at.y + f->per_x.y * x + f->per_y.y * y,
                f->at.z + f->per_x.z * x + f->per_y.z * y};
}

/* Macros, as the first operand may hold vectors or single numbers. */
#define D3_DOT(a, b) ((a).x * (b).x + (a).y * (b).y + (a).z * (b).z)
#define D3_ON_PLANE(plane, point) (D3_DOT(plane, point) + (plane).w)

FR_INLINE d3 d3_transform(const fr_mat4 *m, d3 p) {
    return (d3){D3_ON_PLANE(fr_mat4_row(m, 0), p), D3_ON_PLANE(fr_mat4_row(m, 1), p),
                D3_ON_PLANE(fr_mat4_row(m, 2), p)};
}

FR_INLINE v3 d3_narrow(d3 lower, d3 upper) {
    return (v3){v_narrow(lower.x, upper.x), v_narrow(lower.y, upper.y), v_narrow(lower.z, upper.z)};
}

typedef struct meeting {
    d3 origin, direction; /* of the ray */
    vdouble t, corner_ts[3];
} meeting;

FR_INLINE meeting meet(const surface *s, const fr_plan *plan, const fr_draw *draw, const vfloat rows[3][4],
                       int half) {
    meeting m = {d3_at(&plan->ray_origin, s, half), .direction = d3_at(&plan->ray_direction, s, half)};
    d3 corners[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        d3 local = {v_widen(rows[i][0], half), v_widen(rows[i][1], half), v_widen(rows[i][2], half)};
        corners[i] = d3_transform(&draw->view_from_local, local);
        m.corner_ts[i] = D3_ON_PLANE(plan->t_of_point, corners[i]);
    }
    d3 first = d3_sub(corners[1], corners[0]);
    if (draw->set->corners == 3) {
        d3 second = d3_sub(corners[2], corners[0]);
        d3 normal = {first.y * second.z - first.z * second.y, first.z * second.x - first.x * second.z,
                     first.x * second.y - first.y * second.x};
        d3 offset = d3_sub(corners[0], m.origin);
        m.t = D3_DOT(normal, offset) / D3_DOT(normal, m.direction);
    } else {
        m.t = m.corner_ts[0] + D3_DOT(plan->t_of_point, first) * v_widen(s->u, half);
    }
    return m;
}

FR_INLINE void keep_within_corners(const meeting *lower, const meeting *upper, vdouble t[2]) {
    vfloat a = v_narrow(lower->corner_ts[0], upper->corner_ts[0]);
    vfloat b = v_narrow(lower->corner_ts[1], upper->corner_ts[1]);
    vfloat c = v_narrow(lower->corner_ts[2], upper->corner_ts[2]);
    vfloat rounded = v_narrow(t[0], t[1]);
    vfloat within = v_min(v_max(rounded, v_min(v_min(a, b), c)), v_max(v_max(a, b), c));
    for (unsigned lanes = vi_signs(within != rounded); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        t[lane / (FR_LANES / 2)][lane % (FR_LANES / 2)] = within[lane];
    }
}

FR_INLINE d3 along_ray(const meeting *m, vdouble t) {
    return (d3){m->origin.x + t * m->direction.x, m->origin.y + t * m->direction.y,
                m->origin.z + t * m->direction.z};
}

/* The view point of each pixel's ray that is as deep as the primitive there, and within the primitive's range.
 * The surface must have its corners, and on a line its u. */
FR_INLINE void find_view_points(const surface *s, const fr_plan *plan, const fr_draw *draw, d3 halves[2]) {
    vfloat rows[3][4];
    load_attribute(s, draw, 0, rows);
    meeting lower = meet(s, plan, draw, rows, 0);
    meeting upper = meet(s, plan, draw, rows, 1);
    vdouble t[2] = {lower.t, upper.t};
    if (draw->set->corners == 3)
        keep_within_corners(&lower, &upper, t);
    halves[0] = along_ray(&lower, t[0]);
    halves[1] = along_ray(&upper, t[1]);
}

#endif
