/* A bounding volume hierarchy over boxes, with eight children to a node on every instruction set. */
#ifndef FR_BVH_TREE_H
#define FR_BVH_TREE_H

#include "base/memory.h"
#include "math/quad.h"

enum { FR_BVH_WIDTH = 8, FR_BVH_MAX_DEPTH = 40 };

#define FR_BVH_LEAF 0x80000000U

/* A box grows by this share of its greatest coordinate, and by as much of a ray's origin when it is tested.
 * That covers all the rounding of both the box's test and a triangle's, so no ray slips past a
 * triangle's box. */
#define FR_BVH_MARGIN 0x1p-20F
/* No component of a direction counts as less, so that its inverse is finite. */
#define FR_BVH_LEAST_COMPONENT 1e-18F

typedef struct fr_bvh_node {
    float planes[3][2][FR_BVH_WIDTH]; /* by axis: the lower, the upper. An unused child's are inside out. */
    uint32_t children[FR_BVH_WIDTH]; /* a node's index, or FR_BVH_LEAF and the index of the leaf's first item */
    uint32_t counts[FR_BVH_WIDTH];   /* of a leaf's items; else 0 */
} fr_bvh_node;

/* A finite box, with its owner's number in the lane that is left. */
typedef struct fr_bvh_item {
    quad low, high;
} fr_bvh_item;

/* The number, of less than 2^29, is kept as a float that is neither denormal nor NaN, which would be slow. */
static inline fr_bvh_item fr_bvh_item_of(quad low, quad high, uint32_t number) {
    quad_int bits = (quad_int)low;
    bits[3] = (int32_t)(number | 1U << 29);
    high[3] = 1;
    return (fr_bvh_item){(quad)bits, high};
}

static inline uint32_t fr_bvh_item_number(const fr_bvh_item *item) {
    return (uint32_t)((quad_int)item->low)[3] & ~(1U << 29);
}

/* Reorders the items, and fills an empty buffer with the nodes, the root first. The caller frees it, also after
 * a failure. The tree does not depend on the number of threads. */
bool fr_bvh_build_tree(fr_job *job, fr_bvh_item *items, uint32_t count, uint32_t leaf_size, fr_buffer *nodes);

#endif
