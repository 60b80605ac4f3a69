/* Where a sample's ray meets its primitive, in double precision. In floats, a point near the camera on a very
 * large triangle would be lost in the rounding of the corners. */
#ifndef FR_KERNEL_POINT_H
#define FR_KERNEL_POINT_H

#include "math/mat4.h"
#include "render/kernel/surface.h"

typedef struct d3 {
    vdouble x, y, z;
} d3;

FR_INLINE d3 d3_sub(d3 a, d3 b) {
    return (d3){a.x - b.x, a.y - b.y, a.z - b.z};
}

FR_INLINE d3 d3_at(const fr_field *f, const surface *s) {
    vdouble x = v_widen(s->x);
    vdouble y = v_widen(s->y);
    return (d3){f->at.x + f->per_x.x * x + f->per_y.x * y, f->at.y + f->per_x.y * x + f->per_y.y * y,
                f->at.z + f->per_x.z * x + f->per_y.z * y};
}

/* Macros, as a function may not pass a vector that is wider than the instruction set's. */
#define D3_DOT(a, b) ((a).x * (b).x + (a).y * (b).y + (a).z * (b).z)
#define D3_ON_PLANE(plane, point) (D3_DOT(plane, point) + (plane).w)

FR_INLINE d3 d3_transform(const fr_mat4 *m, d3 p) {
    return (d3){D3_ON_PLANE(fr_mat4_row(m, 0), p), D3_ON_PLANE(fr_mat4_row(m, 1), p),
                D3_ON_PLANE(fr_mat4_row(m, 2), p)};
}

/* The view point of each pixel's ray that is as deep as the primitive there, and within the primitive's range.
 * The surface must have its corners, and on a line its u. */
FR_INLINE d3 find_view_point(const surface *s, const fr_plan *plan, const fr_draw *draw) {
    d3 corners[3];
    vfloat ts[3];
    vfloat rows[3][4];
    load_attribute(s, draw, 0, rows);
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        corners[i] = d3_transform(&draw->view_from_local,
                                  (d3){v_widen(rows[i][0]), v_widen(rows[i][1]), v_widen(rows[i][2])});
        ts[i] = v_narrow(D3_ON_PLANE(plan->t_of_point, corners[i]));
    }
    d3 origin = d3_at(&plan->ray_origin, s);
    d3 direction = d3_at(&plan->ray_direction, s);
    d3 first = d3_sub(corners[1], corners[0]);
    vdouble t;
    if (draw->set->corners == 3) {
        d3 second = d3_sub(corners[2], corners[0]);
        d3 normal = {first.y * second.z - first.z * second.y, first.z * second.x - first.x * second.z,
                     first.x * second.y - first.y * second.x};
        d3 offset = d3_sub(corners[0], origin);
        t = D3_DOT(normal, offset) / D3_DOT(normal, direction);
        vfloat rounded = v_narrow(t);
        vfloat within =
            v_min(v_max(rounded, v_min(v_min(ts[0], ts[1]), ts[2])), v_max(v_max(ts[0], ts[1]), ts[2]));
        for (unsigned lanes = vi_signs(within != rounded); lanes; lanes &= lanes - 1)
            t[__builtin_ctz(lanes)] = within[__builtin_ctz(lanes)];
    } else {
        t = D3_ON_PLANE(plan->t_of_point, corners[0]) + D3_DOT(plan->t_of_point, first) * v_widen(s->u);
    }
    return (d3){origin.x + t * direction.x, origin.y + t * direction.y, origin.z + t * direction.z};
}

#endif
