/* Rays that are given in the world, for the tests and benchmarks of the BVH. */
#ifndef TEST_WORLD_RAY_H
#define TEST_WORLD_RAY_H

#include "bvh/bvh.h"

/* The ray for the world's points origin + distance * direction, from `near` to `far`; the direction is a unit
 * vector. It starts close to the scene however far away the origin is: a hit is at *start + t * bvh->scale. */
static inline fr_ray test_world_ray(const fr_bvh *bvh, fr_vec3 origin, fr_vec3 direction, double near,
                                    double far, double *start) {
    fr_vec3 offset = fr_sub(origin, bvh->origin);
    *start = FR_MAX(near, -fr_dot(offset, direction) - 2 * bvh->scale);
    fr_vec3 from = fr_scale(fr_add(offset, fr_scale(direction, *start)), 1 / bvh->scale);
    fr_ray ray = {.far = -1, .direction = {1}};
    if (fr_dot(from, from) < 16) { /* else it passes the scene by */
        fr_vec3_store(ray.origin, from);
        fr_vec3_store(ray.direction, direction);
        ray.far = (float)fr_clamp((far - *start) / bvh->scale, -1, 16);
    }
    return ray;
}

#endif
