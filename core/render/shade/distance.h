/* A primitive's distance along the pixels' rays, as the table's ROW_DISTANCE holds it. */
#ifndef FR_RENDER_SHADE_DISTANCE_H
#define FR_RENDER_SHADE_DISTANCE_H

#include <float.h>

#include "math/simd3_double.h"
#include "render/shade/setup.h"

/* Of half of the lanes, in the plan's unit of t: what ROW_DISTANCE holds, and the distance of each corner. */
typedef struct distance_plane {
    vdouble terms[3], corners[3];
} distance_plane;

/* With n the triangle's normal, t = n . (corner - origin) / n . direction. One of the two is linear across the
 * screen, and the other constant. */
FR_INLINE distance_plane plane_of(const fr_plan *plan, const fr_draw *draw, const v3 local[3], int half) {
    distance_plane d;
    d3 corners[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        corners[i] = d3_transform(&draw->view_from_local, d3_widen(local[i], half));
        d.corners[i] = d3_on_plane(plan->t_of_point, corners[i]);
    }
    if (draw->set->corners < 3) {
        memcpy(d.terms, (vdouble[3]){d.corners[1] - d.corners[0], {0}, d.corners[0]}, sizeof d.terms);
        return d;
    }
    d3 normal = d3_cross(d3_sub(corners[1], corners[0]), d3_sub(corners[2], corners[0]));
    vdouble offset = d3_dot(normal, d3_sub(corners[0], d3_splat(plan->ray_origin.at)));
    vdouble heading = d3_dot(normal, d3_splat(plan->ray_direction.at));
    const fr_plane_equation *varying = plan->perspective ? &plan->ray_direction : &plan->ray_origin;
    vdouble scale = (plan->perspective ? plan->unit_of_t : -1) / (plan->perspective ? offset : heading);
    d.terms[0] = d3_dot(normal, d3_splat(varying->per_x)) * scale;
    d.terms[1] = d3_dot(normal, d3_splat(varying->per_y)) * scale;
    d.terms[2] = (plan->perspective ? heading : -offset) * scale;
    return d;
}

/* The part of a value that a float holds exactly. A conversion there and back would do, but GCC 12 drops the
 * pair when it vectorises them. */
FR_INLINE vdouble leading_bits(vdouble value) {
    return (vdouble)((vlong)value & -(1LL << (DBL_MANT_DIG - FLT_MANT_DIG)));
}

static void store_distances(const setups *all, const fr_plan *restrict plan) {
    for (const setup *s = all->vectors; s < all->end; s++) {
        v3 local[3];
        load_values(s, all->draw->mesh->vertices, local);
        distance_plane lower = plane_of(plan, all->draw, local, 0);
        distance_plane upper = plane_of(plan, all->draw, local, 1);
        vfloat rows[2][4] = {{[3] = v_splat(INFINITY)}, {[3] = v_splat(-INFINITY)}};
        FR_UNROLL
        for (int i = 0; i < 3; i++) {
            vdouble leading[2] = {leading_bits(lower.terms[i]), leading_bits(upper.terms[i])};
            rows[0][i] = v_narrow(leading[0], leading[1]);
            rows[1][i] = v_narrow(lower.terms[i] - leading[0], upper.terms[i] - leading[1]);
            vfloat corner = v_narrow(lower.corners[i], upper.corners[i]);
            rows[0][3] = v_min(rows[0][3], corner);
            rows[1][3] = v_max(rows[1][3], corner);
        }
        store_rows(all->rows + ROW_DISTANCE, s->entries, rows, 2);
    }
}

#endif
