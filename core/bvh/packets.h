/* Neighbouring rays of a camera walk the tree together. A node is tested once for them all, by interval
 * arithmetic, and only a leaf is tested for each (Wald, Boulos and Shirley, "Ray tracing deformable scenes
 * using dynamic bounding volume hierarchies", 2007). */
#ifndef FR_BVH_PACKETS_H
#define FR_BVH_PACKETS_H

#include "bvh/traverse.h"

enum { PACKET_RAYS = 16 };

/* Rays in one space, the scene's or a mesh's, whose directions have the same signs. */
typedef struct packet {
    query *queries;
    float *fars; /* the queries' own, side by side */
    unsigned rays;
    uint32_t instance; /* FR_NO_INSTANCE at the top level */
    const fr_bvh_node *nodes;
    float origins[3][PACKET_RAYS], inverses[3][PACKET_RAYS];
    quad margin; /* signed as the directions are */
    quad entry_origin, exit_origin, least_inverse, most_inverse;
    size_t entry_planes[3];
    float far; /* the greatest */
    triangle_ray for_triangles[PACKET_RAYS];
} packet;

/* False if the signs differ. */
FR_INLINE bool aim_packet(packet *p, const fr_bvh_instance *instance) {
    quad low = quad_splat(INFINITY);
    quad high = -low;
    quad least = low;
    quad most = high;
    memset(p->origins, 0, sizeof p->origins);
    memset(p->inverses, 0, sizeof p->inverses);
    for (unsigned rays = p->rays; rays; rays &= rays - 1) {
        int i = __builtin_ctz(rays);
        const fr_ray *ray = p->queries[i].ray;
        quad origin = instance ? local_origin(instance, ray) : quad_load(ray->origin);
        quad direction = quad_load(ray->direction);
        direction = instance ? quad_transform(instance->local_from_ray, direction) : direction;
        quad inverse = inverse_of(direction);
        if (instance)
            aim_at_triangles(&p->for_triangles[i], origin, direction, inverse);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            p->origins[axis][i] = origin[axis];
            p->inverses[axis][i] = inverse[axis];
        }
        low = quad_min(low, origin);
        high = quad_max(high, origin);
        least = quad_min(least, inverse);
        most = quad_max(most, inverse);
    }
    float margin = FR_BVH_MARGIN * quad_greatest3(quad_max(-low, high));
    p->least_inverse = least;
    p->most_inverse = most;
    for (int axis = 0; axis < 3; axis++) {
        bool backward = least[axis] < 0;
        if (backward && most[axis] > 0)
            return false;
        p->margin[axis] = backward ? -margin : margin;
        p->entry_origin[axis] = (backward ? low : high)[axis] + p->margin[axis];
        p->exit_origin[axis] = (backward ? high : low)[axis] - p->margin[axis];
        p->entry_planes[axis] = (size_t)(2 * axis + backward) * FR_BVH_WIDTH;
    }
    return true;
}

/* A bit for each child that some ray may meet, and the least distances at which one could enter. */
FR_INLINE unsigned bound_boxes(const packet *p, const fr_bvh_node *node, float entries[FR_BVH_WIDTH]) {
    unsigned children = 0;
    FR_UNROLL
    for (int first = 0; first < FR_BVH_WIDTH; first += FR_LANES) {
        const float *planes = (const float *)node->planes + first;
        vfloat entry = v_splat(0);
        vfloat exit = v_splat(p->far);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            vfloat in = v_load(planes + p->entry_planes[axis]) - p->entry_origin[axis];
            vfloat out = v_load(planes + (p->entry_planes[axis] ^ FR_BVH_WIDTH)) - p->exit_origin[axis];
            entry = v_max(v_min(in * p->least_inverse[axis], in * p->most_inverse[axis]), entry);
            exit = v_min(v_max(out * p->least_inverse[axis], out * p->most_inverse[axis]), exit);
        }
        v_store(entries + first, entry);
        children |= vi_signs(entry <= exit) << first;
    }
    return children;
}

/* A bit for each ray that meets one child. */
FR_INLINE unsigned rays_in_box(const packet *p, const fr_bvh_node *node, uint32_t child) {
    const float *planes = (const float *)node->planes + child;
    unsigned rays = 0;
    FR_UNROLL
    for (int first = 0; first < PACKET_RAYS; first += FR_LANES) {
        vfloat entry = v_splat(0);
        vfloat exit = v_load(p->fars + first);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            vfloat origin = v_load(p->origins[axis] + first);
            vfloat inverse = v_load(p->inverses[axis] + first);
            entry = v_max((planes[p->entry_planes[axis]] - p->margin[axis] - origin) * inverse, entry);
            exit = v_min((planes[p->entry_planes[axis] ^ FR_BVH_WIDTH] + p->margin[axis] - origin) * inverse,
                         exit);
        }
        rays |= vi_signs(entry <= exit) << first;
    }
    return rays & p->rays;
}

FR_INLINE void update_far(packet *p) {
    vfloat far = v_splat(-1);
    FR_UNROLL
    for (int first = 0; first < PACKET_RAYS; first += FR_LANES) {
        vint active = (vi_splat((int32_t)(p->rays >> first)) >> vi_lanes() & 1) != 0;
        far = v_select(active, v_max(v_load(p->fars + first), far), far);
    }
    p->far = v_greatest(far);
}

static void visit_node(packet *p, uint32_t index);

static void visit_instance(const packet *top, uint32_t index, unsigned rays) {
    const fr_bvh_instance *instance = &top->queries->bvh->instances[index];
    packet p;
    p.queries = top->queries;
    p.fars = top->fars;
    p.rays = rays;
    p.instance = index;
    p.nodes = instance->mesh.nodes;
    if (rays & (rays - 1) && aim_packet(&p, instance)) {
        update_far(&p);
        visit_node(&p, 0);
        return;
    }
    for (; rays; rays &= rays - 1) {
        query *q = &p.queries[__builtin_ctz(rays)];
        traverse_mesh(q, index, true);
        p.fars[__builtin_ctz(rays)] = q->far;
    }
}

FR_INLINE void visit_leaf(packet *p, uint32_t index, unsigned rays) {
    if (p->instance == FR_NO_INSTANCE) {
        visit_instance(p, index, rays);
        return;
    }
    const fr_bvh_leaf *leaf = &p->queries->bvh->instances[p->instance].mesh.leaves[index];
    for (; rays; rays &= rays - 1) {
        int i = __builtin_ctz(rays);
        find_nearest_in_leaf(&p->queries[i], p->instance, leaf, &p->for_triangles[i]);
        p->fars[i] = p->queries[i].far;
    }
}

/* The children go from near to far. */
static void visit_node(packet *p, uint32_t index) {
    const fr_bvh_node *node = &p->nodes[index];
    float entries[FR_BVH_WIDTH];
    for (unsigned children = bound_boxes(p, node, entries); children;) {
        uint32_t child = (uint32_t)__builtin_ctz(children);
        for (unsigned others = children & (children - 1); others; others &= others - 1)
            child = entries[__builtin_ctz(others)] < entries[child] ? (uint32_t)__builtin_ctz(others) : child;
        if (entries[child] > p->far)
            return;
        children &= ~(1U << child);
        unsigned rays = rays_in_box(p, node, child);
        if (rays && node->children[child] & FR_BVH_LEAF) {
            visit_leaf(p, node->children[child] & ~FR_BVH_LEAF, rays);
            update_far(p);
        } else if (rays) {
            visit_node(p, node->children[child]);
        }
    }
}

/* False, with nothing done, for rays that part too far. */
static bool trace_packet(const fr_bvh *bvh, fr_ray_kind kind, const fr_ray *rays, fr_hit *hits) {
    query queries[PACKET_RAYS];
    float fars[PACKET_RAYS];
    packet p;
    p.queries = queries;
    p.fars = fars;
    p.rays = 0;
    p.instance = FR_NO_INSTANCE;
    p.nodes = bvh->nodes;
    for (int i = 0; i < PACKET_RAYS; i++) {
        queries[i] = begin_query(bvh, kind, &rays[i]);
        fars[i] = queries[i].far;
        p.rays |= (unsigned)(queries[i].near <= queries[i].far) << i;
    }
    if (!p.rays || !aim_packet(&p, NULL))
        return false;
    update_far(&p);
    visit_node(&p, 0);
    for (int i = 0; i < PACKET_RAYS; i++)
        hits[i] = queries[i].hit;
    return true;
}

static void find_nearest(const fr_bvh *bvh, fr_ray_kind kind, const fr_ray *rays, size_t count, fr_hit *hits) {
    for (size_t first = 0; first < count; first += PACKET_RAYS) {
        size_t end = FR_MIN(first + PACKET_RAYS, count);
        if (kind != FR_RAY_LIGHT && end - first == PACKET_RAYS &&
            quad_dot3(quad_load(rays[first].direction), quad_load(rays[end - 1].direction)) > 0.99F &&
            trace_packet(bvh, kind, rays + first, hits + first))
            continue;
        for (size_t i = first; i < end; i++) {
            query q = begin_query(bvh, kind, &rays[i]);
            traverse(&q, true);
            hits[i] = q.hit;
        }
    }
}

#endif
