/* One ray against the eight boxes of a node, and against the eight triangles of a leaf. */
#ifndef FR_BVH_INTERSECT_H
#define FR_BVH_INTERSECT_H

#include "bvh/bvh.h"

static_assert(FR_LANES <= FR_BVH_WIDTH, "traversal is compiled for at most eight lanes");

/* A ray as the slab test wants it. */
typedef struct box_ray {
    vfloat entry_origin[3], exit_origin[3]; /* moved by the margin */
    vfloat inverse[3];
    size_t entry_planes[3]; /* the offset in a node's planes, in floats, of those that the ray meets first */
} box_ray;

/* Keeps the sign of a zero, and is never infinite, so that no product with it is NaN. */
FR_INLINE quad inverse_of(quad direction) {
    quad_int sign = (quad_int)direction & INT32_MIN;
    return 1 / (quad)((quad_int)quad_max(quad_abs(direction), quad_splat(FR_BVH_LEAST_COMPONENT)) | sign);
}

FR_INLINE void aim_at_boxes(box_ray *ray, quad origin, quad inverse) {
    quad margin = quad_splat(FR_BVH_MARGIN * quad_greatest3(quad_abs(origin)));
    margin = (quad)((quad_int)margin | ((quad_int)inverse & INT32_MIN));
    FR_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        ray->entry_origin[axis] = v_splat((origin + margin)[axis]);
        ray->exit_origin[axis] = v_splat((origin - margin)[axis]);
        ray->inverse[axis] = v_splat(inverse[axis]);
        ray->entry_planes[axis] = (size_t)(2 * axis + (inverse[axis] < 0)) * FR_BVH_WIDTH;
    }
}

/* A bit for each child that the ray is in somewhere between `near` and `far`, and the distances of entry. */
FR_INLINE unsigned intersect_boxes(const fr_bvh_node *node, const box_ray *ray, float near, float far,
                                   float entries[FR_BVH_WIDTH]) {
    unsigned children = 0;
    FR_UNROLL
    for (int first = 0; first < FR_BVH_WIDTH; first += FR_LANES) {
        const float *planes = (const float *)node->planes + first;
        vfloat in[3];
        vfloat out[3];
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            size_t at = ray->entry_planes[axis];
            in[axis] = (v_load(planes + at) - ray->entry_origin[axis]) * ray->inverse[axis];
            out[axis] = (v_load(planes + (at ^ FR_BVH_WIDTH)) - ray->exit_origin[axis]) * ray->inverse[axis];
        }
        vfloat entry = v_max(v_max(in[0], in[1]), v_max(in[2], v_splat(near)));
        v_store(entries + first, entry);
        children |= vi_signs(entry <= v_min(v_min(out[0], out[1]), v_min(out[2], v_splat(far)))) << first;
    }
    return children;
}

/* A ray as the watertight test wants it: the axes are renamed so that it runs most along the last, and then
 * sheared so that it runs only along that. Woop, Benthin and Wald, "Watertight ray/triangle intersection",
 * 2013. */
typedef struct triangle_ray {
    int axes[3];
    float origin[3], shear[3];
} triangle_ray;

FR_INLINE void aim_at_triangles(triangle_ray *ray, quad origin, quad direction, quad inverse) {
    static const uint8_t AXES[6][3] = {{1, 2, 0}, {2, 1, 0}, {2, 0, 1}, {0, 2, 1}, {0, 1, 2}, {1, 0, 2}};
    quad size = quad_abs(direction);
    int last = (size[1] > size[0]) & (size[1] >= size[2]);
    last += 2 * ((size[2] > size[0]) & (size[2] > size[1]));
    const uint8_t *axes = AXES[2 * last + (inverse[last] < 0)];
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        ray->axes[i] = axes[i];
        ray->origin[i] = origin[axes[i]];
        ray->shear[i] = i < 2 ? direction[axes[i]] * inverse[last] : inverse[last];
    }
}

/* The weights are not yet divided by their sum, `area`, which is positive on a front face. */
typedef struct leaf_hits {
    float t[FR_BVH_WIDTH], u[FR_BVH_WIDTH], v[FR_BVH_WIDTH], area[FR_BVH_WIDTH];
} leaf_hits;

/* A bit for each triangle that is hit between `near` and `far`. Two triangles get the same number for the edge
 * that they share, with opposite signs, and 0 is inside both. */
FR_INLINE unsigned intersect_triangles(const fr_bvh_leaf *leaf, const triangle_ray *ray, float near, float far,
                                       leaf_hits *hits) {
    unsigned lanes = 0;
    FR_UNROLL
    for (int first = 0; first < FR_BVH_WIDTH; first += FR_LANES) {
        vfloat x[3];
        vfloat y[3];
        vfloat z[3];
        FR_UNROLL
        for (int i = 0; i < 3; i++) {
            z[i] = v_load(leaf->corners[ray->axes[2]][i] + first) - ray->origin[2];
            x[i] = v_load(leaf->corners[ray->axes[0]][i] + first) - ray->origin[0] - ray->shear[0] * z[i];
            y[i] = v_load(leaf->corners[ray->axes[1]][i] + first) - ray->origin[1] - ray->shear[1] * z[i];
        }
        vfloat w = x[2] * y[1] - y[2] * x[1];
        vfloat u = x[0] * y[2] - y[0] * x[2];
        vfloat v = x[1] * y[0] - y[1] * x[0];
        vint inside = (v_min(v_min(u, v), w) >= 0) ^ (v_max(v_max(u, v), w) <= 0); /* not both: no area */
        if (!vi_any(inside))
            continue;
        vfloat area = u + v + w;
        vfloat t = (w * z[0] + u * z[1] + v * z[2]) * ray->shear[2] / area;
        lanes |= vi_signs(inside & (t >= near) & (t <= far)) << first;
        v_store(hits->t + first, t);
        v_store(hits->u + first, u);
        v_store(hits->v + first, v);
        v_store(hits->area + first, area);
    }
    return lanes;
}

#endif
