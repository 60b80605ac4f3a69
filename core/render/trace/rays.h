/* Between vectors of paths and the BVH, which takes one ray at a time. */
#ifndef FR_RENDER_TRACE_RAYS_H
#define FR_RENDER_TRACE_RAYS_H

#include "render/trace/vertex.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): `lane` is a name */
#define FOR_LANES(lane, bits)                                                                                  \
    for (unsigned left_ = (bits), lane; left_ && (lane = (unsigned)__builtin_ctz(left_), 1); left_ &= left_ - 1)
/* NOLINTEND(bugprone-macro-parentheses) */

enum { MOST_PANES = 16 }; /* that a shadow ray passes */

FR_INLINE vint mask_of_lanes(unsigned bits) {
    return (vi_splat((int32_t)bits) >> vi_lanes() & 1) != 0;
}

FR_INLINE v3 v3_where(vint mask, v3 value) {
    return v3_select(mask, value, v3_all(v_splat(0)));
}

typedef struct ray_vector {
    v3 origin, direction;
    vfloat near, far;
} ray_vector;

/* Only broken geometry gives lanes that are not rays. */
FR_INLINE unsigned sound_lanes(const ray_vector *rays) {
    return vi_signs((v3_dot(rays->origin, rays->origin) < 1e18F) &
                    (v3_dot(rays->direction, rays->direction) > 0.5F));
}

/* Most rays from the ground pass the scene by, which a vector finds out sooner than the BVH. This is the BVH's
 * own arithmetic on a larger box, so it loses no hit. */
FR_INLINE unsigned lanes_toward_scene(const fr_bvh *bvh, const ray_vector *rays) {
    const vfloat origin[3] = {rays->origin.x, rays->origin.y, rays->origin.z};
    const vfloat direction[3] = {rays->direction.x, rays->direction.y, rays->direction.z};
    vfloat margin = FR_BVH_MARGIN * v3_greatest((v3){v_abs(origin[0]), v_abs(origin[1]), v_abs(origin[2])});
    vfloat entry = rays->near;
    vfloat exit = rays->far;
    FR_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        vint backward = (vint)direction[axis] < 0;
        vfloat inverse = v_flip(backward, 1 / v_max(v_abs(direction[axis]), v_splat(FR_BVH_LEAST_COMPONENT)));
        vfloat low = (bvh->low[axis] - (origin[axis] + margin)) * inverse;
        vfloat high = (bvh->high[axis] - (origin[axis] - margin)) * inverse;
        entry = v_max(v_select(backward, high, low), entry);
        exit = v_min(v_select(backward, low, high), exit);
    }
    return vi_signs(~(entry > exit));
}

/* Side by side. */
FR_INLINE size_t list_rays(fr_ray out[FR_LANES], const ray_vector *rays, unsigned lanes) {
    quad origins[FR_LANES];
    quad directions[FR_LANES];
    v_to_rows(origins, rays->origin.x, rays->origin.y, rays->origin.z, rays->near);
    v_to_rows(directions, rays->direction.x, rays->direction.y, rays->direction.z, rays->far);
    size_t count = 0;
    FOR_LANES (lane, lanes)
        memcpy(&out[count++], (const quad[2]){origins[lane], directions[lane]}, sizeof *out);
    return count;
}

/* Finds each lane's next hit and looks it up, in a cone of `width` that grows by `spread`. Returns the lanes
 * that hit, whose `far` becomes the hit's distance. */
static unsigned find_vertices(const fr_tracer *tracer, ray_vector *rays, unsigned lanes, const vfloat *width,
                              const vfloat *spread, vertex_rows *rows) {
    fr_ray list[FR_LANES];
    fr_hit hits[FR_LANES];
    lanes &= sound_lanes(rays) & lanes_toward_scene(tracer->bvh, rays);
    if (!lanes)
        return 0;
    fr_bvh_nearest(tracer->bvh, list, list_rays(list, rays, lanes), hits);
    unsigned found = 0;
    size_t i = 0;
    FOR_LANES (lane, lanes) {
        const fr_hit *hit = &hits[i];
        quad direction = quad_load(list[i++].direction);
        if (hit->instance == FR_NO_INSTANCE)
            continue;
        found |= 1U << lane;
        rays->far[lane] = hit->t;
        look_up_hit(rows, (int)lane, tracer, hit, direction, (*width)[lane] + (*spread)[lane] * hit->t);
    }
    return found;
}

/* The next float that is safely past a hit. The ray keeps its origin, so it finds that hit at the same t. */
FR_INLINE vfloat just_past(vfloat t) {
    return t * (1 + 0x1p-21F) + 1e-30F;
}

/* Shadow rays go straight through all glass. That gives up caustics for light that is free of noise. */
static void pass_through_glass(const fr_tracer *tracer, ray_vector rays, unsigned lanes, v3 *transmittance) {
    vertex_rows rows = {0};
    v3 toward_eye = v3_scale(rays.direction, v_splat(-1));
    vfloat far = rays.far;
    vfloat none = v_splat(0);
    for (int pane = 0; pane < MOST_PANES && (lanes = find_vertices(tracer, &rays, lanes, &none, &none, &rows));
         pane++) {
        vertex at;
        bsdf b;
        bsdf_prepare(&b, &at.material, toward_eye, transpose_rows(&at, &rows, &toward_eye));
        v3 passed =
            v3_mul(*transmittance, v3_mul(b.transmitted, volume_transmittance(&at, rays.far - rays.near)));
        *transmittance = v3_select(mask_of_lanes(lanes), passed, *transmittance);
        rays.near = just_past(rays.far);
        rays.far = far;
    }
    *transmittance = v3_where(~mask_of_lanes(lanes), *transmittance);
}

/* The share of the light that gets along each lane's ray; 0 in the other lanes. */
static v3 find_transmittance(const fr_tracer *tracer, const ray_vector *rays, unsigned lanes) {
    fr_ray list[FR_LANES];
    fr_occlusion results[FR_LANES];
    unsigned open = lanes & sound_lanes(rays);
    lanes = open & lanes_toward_scene(tracer->bvh, rays);
    if (lanes)
        fr_bvh_occluded(tracer->bvh, list, list_rays(list, rays, lanes), results);
    unsigned glazed = 0;
    size_t i = 0;
    FOR_LANES (lane, lanes) {
        open ^= (unsigned)(results[i] == FR_OCCLUDED) << lane;
        glazed |= (unsigned)(results[i++] == FR_BEHIND_GLASS) << lane;
    }
    v3 transmittance = v3_where(mask_of_lanes(open), v3_all(v_splat(1)));
    if (glazed)
        pass_through_glass(tracer, *rays, glazed, &transmittance);
    return transmittance;
}

#endif
