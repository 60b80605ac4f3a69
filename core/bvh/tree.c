/* Builds from the top down by the surface area heuristic, over bins of the boxes' centres (Wald, "On fast
 * construction of SAH-based bounding volume hierarchies", 2007). A node splits its largest child until it has
 * eight. */
#include "bvh/tree.h"

#include <math.h>

#include "base/job.h"
#include "pool/pool.h"

enum {
    BINS = 16,
    /* Below this depth the fullest child is halved instead, which bounds the depth whatever the boxes are. */
    HEURISTIC_DEPTH = FR_BVH_MAX_DEPTH - 12,
    PARALLEL_ITEMS = 16384
};

typedef struct range {
    fr_bvh_item box, centers; /* the centres are doubled */
    uint32_t first, count;
} range;

typedef struct builder {
    fr_job *job;
    fr_bvh_item *items;
    uint32_t leaf_size;
    fr_buffer nodes;
} builder;

/* Items whose bin on the axis is below `bin` go first. */
typedef struct cut {
    int axis, bin;
    quad origin, scale;
} cut;

static const fr_bvh_item NO_BOX = {{INFINITY, INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, -INFINITY, 0}};

FR_INLINE fr_bvh_item join(fr_bvh_item a, fr_bvh_item b) {
    return (fr_bvh_item){quad_min(a.low, b.low), quad_max(a.high, b.high)};
}

FR_INLINE float half_area(fr_bvh_item box) {
    quad size = box.high - box.low;
    return quad_dot3(size, __builtin_shufflevector(size, size, 1, 2, 0, 3));
}

static range range_of(const builder *b, uint32_t first, uint32_t count) {
    range r = {NO_BOX, NO_BOX, first, count};
    for (const fr_bvh_item *item = b->items + first, *end = item + count; item < end; item++) {
        quad center = item->low + item->high;
        r.box = join(r.box, *item);
        r.centers = join(r.centers, (fr_bvh_item){center, center});
    }
    return r;
}

FR_INLINE quad_int bins_of(const cut *c, const fr_bvh_item *item) {
    return __builtin_convertvector((item->low + item->high - c->origin) * c->scale, quad_int);
}

/* A leaf's items are tested side by side, so a side costs by the leaves that it needs. */
FR_INLINE float cost_of(const builder *b, fr_bvh_item box, uint32_t count) {
    return half_area(box) * (float)((count + b->leaf_size - 1) >> __builtin_ctz(b->leaf_size));
}

/* False if the centres are all in one place. */
static bool find_cut(const builder *b, const range *r, cut *best) {
    int bins = r->count < 48 ? BINS / 2 : BINS;
    quad size = r->centers.high - r->centers.low;
    *best = (cut){-1, 0, r->centers.low, ((float)bins - 0.01F) / quad_max(size, quad_splat(1e-30F))};
    best->scale[3] = 0;
    fr_bvh_item boxes[3][BINS];
    uint32_t counts[3][BINS] = {{0}};
    for (int bin = 0; bin < bins; bin++)
        boxes[0][bin] = boxes[1][bin] = boxes[2][bin] = NO_BOX;
    for (const fr_bvh_item *item = b->items + r->first, *end = item + r->count; item < end; item++) {
        quad_int bin = bins_of(best, item);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            boxes[axis][bin[axis]] = join(boxes[axis][bin[axis]], *item);
            counts[axis][bin[axis]]++;
        }
    }
    float least = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        float below[BINS];
        fr_bvh_item box = NO_BOX;
        uint32_t count = 0;
        for (int bin = 1; bin < bins; bin++) {
            box = join(box, boxes[axis][bin - 1]);
            count += counts[axis][bin - 1];
            below[bin] = cost_of(b, box, count);
        }
        box = NO_BOX;
        count = 0;
        for (int bin = bins - 1; bin > 0; bin--) {
            box = join(box, boxes[axis][bin]);
            count += counts[axis][bin];
            float cost = below[bin] + cost_of(b, box, count);
            if (cost < least && count > 0 && count < r->count) {
                least = cost;
                best->axis = axis;
                best->bin = bin;
            }
        }
    }
    return best->axis >= 0;
}

/* Swaps every item, since a branch here could not be predicted. Returns how many went first. */
static uint32_t partition(const builder *b, const range *r, const cut *c) {
    fr_bvh_item *items = b->items + r->first;
    float origin = c->origin[c->axis];
    float scale = c->scale[c->axis];
    uint32_t before = 0;
    for (uint32_t i = 0; i < r->count; i++) {
        bool goes_first = (items[i].low[c->axis] + items[i].high[c->axis] - origin) * scale < (float)c->bin;
        fr_bvh_item item = items[i];
        items[i] = items[before];
        items[before] = item;
        before += goes_first;
    }
    return before;
}

/* Fills a node's children, and returns their number; 0 once the deadline has passed. */
static int split(const builder *b, const range *whole, int depth, range children[FR_BVH_WIDTH]) {
    children[0] = *whole;
    int count = 1;
    for (; count < FR_BVH_WIDTH; count++) {
        range *chosen = NULL;
        float greatest = -1;
        for (range *r = children; r < children + count; r++) {
            float size = depth < HEURISTIC_DEPTH ? half_area(r->box) : (float)r->count;
            if (r->count > b->leaf_size && size > greatest) {
                chosen = r;
                greatest = size;
            }
        }
        if (!chosen)
            break;
        if (chosen->count > 4096 && !fr_job_check(b->job))
            return 0;
        cut c;
        uint32_t before =
            depth < HEURISTIC_DEPTH && find_cut(b, chosen, &c) ? partition(b, chosen, &c) : chosen->count / 2;
        children[count] = range_of(b, chosen->first + before, chosen->count - before);
        *chosen = range_of(b, chosen->first, before);
    }
    return count;
}

/* Appends a node whose children are all leaves for now. */
static bool add_node(builder *b, const range *children, int count) {
    fr_bvh_node *node = fr_buffer_extend(&b->nodes, b->job, sizeof *node);
    if (!node)
        return false;
    for (int i = 0; i < FR_BVH_WIDTH; i++) {
        bool used = i < count && children[i].count;
        fr_bvh_item box = used ? children[i].box : NO_BOX;
        float margin = used ? FR_BVH_MARGIN * quad_greatest3(quad_max(-box.low, box.high)) : 0;
        for (int axis = 0; axis < 3; axis++) {
            node->planes[axis][0][i] = box.low[axis] - margin;
            node->planes[axis][1][i] = box.high[axis] + margin;
        }
        node->children[i] = used ? FR_BVH_LEAF | children[i].first : FR_BVH_LEAF;
        node->counts[i] = used ? children[i].count : 0;
    }
    return true;
}

static uint32_t node_count(const builder *b) {
    return (uint32_t)(b->nodes.size / sizeof(fr_bvh_node));
}

/* Makes the node that will be added next a child of another. */
static void adopt_next(builder *b, uint32_t parent, int child) {
    fr_bvh_node *node = (fr_bvh_node *)b->nodes.data + parent;
    node->children[child] = node_count(b);
    node->counts[child] = 0;
}

typedef struct subtrees {
    const range *ranges;
    int depth;
    builder builders[FR_BVH_WIDTH];
} subtrees;

static bool build(builder *b, const range *whole, int depth);

static bool build_subtree(fr_job *job, fr_arena *scratch, void *user, size_t child) {
    (void)scratch;
    subtrees *all = user;
    builder *b = &all->builders[child];
    b->job = job;
    return all->ranges[child].count <= b->leaf_size || build(b, &all->ranges[child], all->depth);
}

/* Each child is built in a buffer of its own, which is then moved behind the parent. */
static bool build_in_parallel(builder *b, const range *children, int count, int depth) {
    uint32_t parent = node_count(b) - 1;
    subtrees all = {.ranges = children, .depth = depth};
    for (int i = 0; i < count; i++)
        all.builders[i] = (builder){.items = b->items, .leaf_size = b->leaf_size};
    bool ok = fr_parallel_for(b->job, (size_t)count, build_subtree, &all);
    for (int i = 0; i < count; i++) {
        fr_buffer *part = &all.builders[i].nodes;
        fr_bvh_node *nodes = part->data;
        for (uint32_t n = 0; ok && n < node_count(&all.builders[i]); n++)
            for (int child = 0; child < FR_BVH_WIDTH; child++)
                nodes[n].children[child] += nodes[n].children[child] & FR_BVH_LEAF ? 0 : node_count(b);
        if (ok && part->size) {
            adopt_next(b, parent, i);
            ok = fr_buffer_append(&b->nodes, b->job, nodes, part->size);
        }
        fr_free(nodes);
    }
    return ok;
}

static bool build(builder *b, const range *whole, int depth) {
    range children[FR_BVH_WIDTH];
    int count = split(b, whole, depth, children);
    uint32_t parent = node_count(b);
    if (!count || !add_node(b, children, count))
        return false;
    if (depth == 0 && whole->count >= PARALLEL_ITEMS)
        return build_in_parallel(b, children, count, depth + 1);
    for (int i = 0; i < count; i++) {
        if (children[i].count <= b->leaf_size)
            continue;
        adopt_next(b, parent, i);
        if (!build(b, &children[i], depth + 1))
            return false;
    }
    return true;
}

bool fr_bvh_build_tree(fr_job *job, fr_bvh_item *items, uint32_t count, uint32_t leaf_size, fr_buffer *nodes) {
    builder b = {.job = job, .items = items, .leaf_size = leaf_size};
    range whole = range_of(&b, 0, count);
    bool ok = build(&b, &whole, 0);
    *nodes = b.nodes;
    return ok;
}
