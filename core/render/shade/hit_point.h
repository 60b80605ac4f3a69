/* Where a sample's ray meets its primitive, in double precision. In floats, a point near the camera on a very
 * large triangle would be lost in the rounding of the corners. */
#ifndef FR_RENDER_SHADE_HIT_POINT_H
#define FR_RENDER_SHADE_HIT_POINT_H

#include "math/simd3_double.h"
#include "render/shade/surface.h"

/* The sum of a pair of floats from a primitive's entry. */
FR_INLINE vdouble joined(const vfloat rows[2][4], int column, int half) {
    return v_widen(rows[0][column], half) + v_widen(rows[1][column], half);
}

/* Brings the few values that are outside the range of the corners' to its end. */
FR_INLINE void keep_within(vdouble values[2], vfloat least, vfloat most) {
    vfloat rounded = v_narrow(values[0], values[1]);
    vfloat within = v_min(v_max(rounded, least), most);
    for (unsigned lanes = vi_signs(within != rounded); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        values[lane / (FR_LANES / 2)][lane % (FR_LANES / 2)] = within[lane];
    }
}

static unsigned distance_needs(const fr_draw *draw) {
    return draw->set->corners == 3 ? NEED_DISTANCE : NEED_DISTANCE | NEED_WEIGHTS;
}

/* How far along each pixel's ray the primitive is. On a line or a point, the surfaces must be located. */
static void find_distances(batch *restrict b, const fr_plan *restrict plan) {
    bool faces = b->draw->set->corners == 3;
    FOR_SURFACES (s, b) {
        vfloat rows[2][4];
        load_entry(s, ROW_DISTANCE, 2, rows);
        FR_UNROLL
        for (int half = 0; half < 2; half++) {
            vdouble value = joined(rows, 0, half) * v_widen(faces ? s->x : s->u, half) +
                            joined(rows, 1, half) * v_widen(s->y, half) + joined(rows, 2, half);
            s->distance[half] = faces && plan->perspective ? 1 / value : value;
        }
        keep_within(s->distance, rows[0][3], rows[1][3]);
    }
}

FR_INLINE d3 d3_at(const fr_plane_equation *f, vdouble x, vdouble y) {
    return (d3){f->at.x + f->per_x.x * x + f->per_y.x * y, f->at.y + f->per_x.y * x + f->per_y.y * y,
                f->at.z + f->per_x.z * x + f->per_y.z * y};
}

/* For half of the lanes of a surface that has its distance. One of a ray's origin and direction never varies.
 */
FR_INLINE d3 view_point(const surface *s, const fr_plan *plan, int half) {
    vdouble x = v_widen(s->x, half);
    vdouble y = v_widen(s->y, half);
    vdouble t = s->distance[half] * plan->unit_of_t;
    if (plan->perspective)
        return d3_along(d3_splat(plan->ray_origin.at), d3_at(&plan->ray_direction, x, y), t);
    return d3_along(d3_at(&plan->ray_origin, x, y), d3_splat(plan->ray_direction.at), t);
}

#endif
