/* One ray at a time through the top level, and through the mesh of each instance that it reaches. */
#ifndef FR_BVH_TRAVERSE_H
#define FR_BVH_TRAVERSE_H

#include "bvh/intersect.h"
#include "math/hash.h"
#include "scene/lookup.h"

/* A ray while it is traced. `far` shrinks to the nearest hit so far. */
typedef struct query {
    const fr_bvh *bvh;
    const fr_ray *ray;
    float near, far;
    fr_hit hit;
    fr_occlusion occlusion;
} query;

/* Children that wait for their turn. Each is the bits of its distance, which is not negative, above
 * its index. */
typedef uint64_t waiting_children[FR_BVH_MAX_DEPTH * (FR_BVH_WIDTH - 1) + 2];

FR_INLINE uint64_t waiting_child(const fr_bvh_node *node, const float *entries, unsigned children) {
    int child = __builtin_ctz(children);
    uint32_t distance;
    memcpy(&distance, entries + child, sizeof distance);
    return (uint64_t)distance << 32 | node->children[child];
}

/* Returns the child to go on with, which is the nearest if `in_order`, and puts the others on the stack. */
FR_INLINE uint32_t choose_child(const fr_bvh_node *node, const float *entries, unsigned children,
                                uint64_t **top, bool in_order) {
    uint64_t chosen = waiting_child(node, entries, children);
    uint64_t *first = *top;
    while ((children &= children - 1)) {
        uint64_t other = waiting_child(node, entries, children);
        uint64_t pushed = FR_MAX(chosen, other);
        chosen = FR_MIN(chosen, other);
        uint64_t *at = (*top)++;
        for (uint64_t *sorted = first; in_order && sorted < at; sorted++) {
            uint64_t kept = *sorted;
            *sorted = FR_MAX(kept, pushed);
            pushed = FR_MIN(kept, pushed);
        }
        *at = pushed;
    }
    return (uint32_t)chosen;
}

/* Takes the next child off the stack that is not beyond `far`. */
FR_INLINE bool pop_child(const uint64_t *stack, uint64_t **top, float far, uint32_t *child) {
    uint32_t limit;
    memcpy(&limit, &far, sizeof limit);
    while (*top > stack) {
        uint64_t entry = *--*top;
        *child = (uint32_t)entry;
        if (entry >> 32 <= limit)
            return true;
    }
    return false;
}

/* Walks on to the next leaf whose box the ray meets. Start with the root alone on the stack. */
FR_INLINE bool next_leaf(const fr_bvh_node *nodes, const box_ray *ray, float near, float far, bool in_order,
                         uint64_t *stack, uint64_t **top, uint32_t *leaf) {
    for (uint32_t at; pop_child(stack, top, far, &at);)
        for (;;) {
            if (at & FR_BVH_LEAF) {
                *leaf = at & ~FR_BVH_LEAF;
                return true;
            }
            float entries[FR_BVH_WIDTH];
            unsigned children = intersect_boxes(&nodes[at], ray, near, far, entries);
            if (!children)
                break;
            at = children & (children - 1) ? choose_child(&nodes[at], entries, children, top, in_order)
                                           : nodes[at].children[__builtin_ctz(children)];
        }
    return false;
}

static float chance_of(const fr_ray *ray, const fr_hit *hit) {
    uint32_t words[8];
    memcpy(words, ray, sizeof words);
    uint32_t bits = fr_hash(fr_hash(hit->instance) + hit->ordinal);
    for (int i = 0; i < 3; i++)
        bits = fr_hash(bits + words[i]) + words[4 + i];
    return (float)(fr_hash(bits) >> 8) * 0x1p-24F;
}

static bool is_solid_at(const query *q, const fr_hit *hit) {
    const fr_placed *placed = &q->bvh->scene->instances[hit->instance];
    const fr_appearance *material = placed->material;
    fr_mesh_point point =
        fr_point_on(placed->mesh, &placed->mesh->sets[FR_TRIANGLES], hit->ordinal, hit->u, hit->v);
    float alpha = fr_base_color_at(&point, material)[3];
    if (material->alpha_mode == FR_ALPHA_MASK)
        return alpha >= material->alpha_cutoff;
    return alpha > chance_of(q->ray, hit);
}

FR_INLINE fr_hit hit_in_lane(const fr_bvh_leaf *leaf, const leaf_hits *hits, uint32_t instance, int lane) {
    float inverse = 1 / hits->area[lane];
    return (fr_hit){instance, leaf->ordinals[lane], hits->t[lane] + 0.0F, hits->u[lane] * inverse,
                    hits->v[lane] * inverse};
}

FR_INLINE bool wins(const fr_hit *hit, const query *q) {
    if (hit->t != q->far || q->hit.instance == FR_NO_INSTANCE)
        return hit->t <= q->far;
    return hit->instance != q->hit.instance ? hit->instance > q->hit.instance : hit->ordinal > q->hit.ordinal;
}

FR_INLINE void find_nearest_in_leaf(query *q, uint32_t index, const fr_bvh_leaf *leaf,
                                    const triangle_ray *ray) {
    const fr_bvh_instance *instance = &q->bvh->instances[index];
    leaf_hits hits;
    for (unsigned lanes = intersect_triangles(leaf, ray, q->near, q->far, &hits); lanes; lanes &= lanes - 1) {
        fr_hit hit = hit_in_lane(leaf, &hits, index, __builtin_ctz(lanes));
        if (wins(&hit, q) && (!instance->cut_out || is_solid_at(q, &hit))) {
            q->hit = hit;
            q->far = hit.t;
        }
    }
}

FR_INLINE bool finds_any_in_leaf(const query *q, uint32_t index, const fr_bvh_leaf *leaf,
                                 const triangle_ray *ray) {
    leaf_hits hits;
    for (unsigned lanes = intersect_triangles(leaf, ray, q->near, q->far, &hits); lanes; lanes &= lanes - 1) {
        if (!q->bvh->instances[index].cut_out)
            return true;
        fr_hit hit = hit_in_lane(leaf, &hits, index, __builtin_ctz(lanes));
        if (is_solid_at(q, &hit))
            return true;
    }
    return false;
}

FR_INLINE void traverse_mesh(query *q, uint32_t index, bool nearest) {
    const fr_bvh_instance *instance = &q->bvh->instances[index];
    quad origin =
        quad_transform(instance->local_from_ray, quad_load(q->ray->origin)) + instance->local_from_ray[3];
    quad direction = quad_transform(instance->local_from_ray, quad_load(q->ray->direction));
    quad inverse = inverse_of(direction);
    box_ray for_boxes;
    triangle_ray for_triangles;
    aim_at_boxes(&for_boxes, origin, inverse);
    aim_at_triangles(&for_triangles, origin, direction, inverse);
    waiting_children stack;
    uint64_t *top = stack;
    *top++ = 0;
    for (uint32_t leaf;
         next_leaf(instance->mesh.nodes, &for_boxes, q->near, q->far, nearest, stack, &top, &leaf);)
        if (nearest) {
            find_nearest_in_leaf(q, index, &instance->mesh.leaves[leaf], &for_triangles);
        } else if (finds_any_in_leaf(q, index, &instance->mesh.leaves[leaf], &for_triangles)) {
            q->occlusion = instance->transmits ? FR_BEHIND_GLASS : FR_OCCLUDED;
            return;
        }
}

/* What the clip planes keep is convex, so they only shorten the ray. */
FR_INLINE query begin_query(const fr_bvh *bvh, const fr_ray *ray) {
    query q = {bvh, ray, ray->near + 0.0F, FR_MIN(ray->far, 1e9F), {.instance = FR_NO_INSTANCE}, FR_UNOCCLUDED};
    for (size_t i = 0; i < bvh->scene->clip_plane_count; i++) {
        quad plane = bvh->clip_planes[i];
        float height = quad_dot3(plane, quad_load(ray->origin)) + plane[3];
        float slope = quad_dot3(plane, quad_load(ray->direction));
        if (slope > 0)
            q.near = FR_MAX(-height / slope, q.near);
        else if (slope < 0 || height < 0)
            q.far = FR_MIN(slope < 0 ? -height / slope : -1, q.far);
    }
    return q;
}

FR_INLINE void traverse(query *q, bool nearest) {
    box_ray for_boxes;
    aim_at_boxes(&for_boxes, quad_load(q->ray->origin), inverse_of(quad_load(q->ray->direction)));
    waiting_children stack;
    uint64_t *top = stack;
    *top++ = 0;
    for (uint32_t index; q->occlusion != FR_OCCLUDED &&
                         next_leaf(q->bvh->nodes, &for_boxes, q->near, q->far, nearest, stack, &top, &index);)
        traverse_mesh(q, index, nearest);
}

static void find_nearest(const fr_bvh *bvh, const fr_ray *rays, size_t count, fr_hit *hits) {
    for (size_t i = 0; i < count; i++) {
        query q = begin_query(bvh, &rays[i]);
        traverse(&q, true);
        hits[i] = q.hit;
    }
}

static void find_occlusion(const fr_bvh *bvh, const fr_ray *rays, size_t count, fr_occlusion *results) {
    for (size_t i = 0; i < count; i++) {
        query q = begin_query(bvh, &rays[i]);
        traverse(&q, false);
        results[i] = q.occlusion;
    }
}

#endif
