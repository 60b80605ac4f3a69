#include "bvh/mesh_bvh.h"

#include <stdatomic.h>

#include "base/job.h"

enum { CACHE_LINE = 64 };

static const float *corner_of(const fr_mesh *mesh, uint32_t ordinal, int corner) {
    return mesh->vertices + mesh->sets[FR_TRIANGLES].indices[3 * (size_t)ordinal + corner] * mesh->stride;
}

static fr_bvh_item *box_triangles(fr_job *job, const fr_mesh *mesh) {
    uint32_t count = mesh->sets[FR_TRIANGLES].count;
    fr_bvh_item *items = fr_alloc(job, count, sizeof *items);
    for (uint32_t i = 0; items && i < count; i++) {
        quad a = quad_load(corner_of(mesh, i, 0));
        quad b = quad_load(corner_of(mesh, i, 1));
        quad c = quad_load(corner_of(mesh, i, 2));
        items[i] = fr_bvh_item_of(quad_min(quad_min(a, b), c), quad_max(quad_max(a, b), c), i);
    }
    return items;
}

static void fill_leaf(fr_bvh_leaf *leaf, const fr_mesh *mesh, const fr_bvh_item *items, uint32_t count) {
    *leaf = (fr_bvh_leaf){0};
    for (uint32_t lane = 0; lane < count; lane++) {
        leaf->ordinals[lane] = fr_bvh_item_number(&items[lane]);
        for (int corner = 0; corner < 3; corner++) {
            const float *position = corner_of(mesh, leaf->ordinals[lane], corner);
            for (int axis = 0; axis < 3; axis++)
                leaf->corners[axis][corner][lane] = position[axis];
        }
    }
}

/* One block holds it all, so that the mesh can free it without knowing it. */
static fr_mesh_bvh *pack(fr_job *job, const fr_mesh *mesh, const fr_bvh_item *items, const fr_buffer *tree) {
    const fr_bvh_node *built = tree->data;
    size_t node_count = tree->size / sizeof *built;
    size_t leaf_count = 0;
    for (size_t n = 0; n < node_count; n++)
        for (int child = 0; child < FR_BVH_WIDTH; child++)
            leaf_count += built[n].counts[child] > 0;
    fr_mesh_bvh *bvh = fr_alloc_from(mesh->budget, job, 1,
                                     sizeof *bvh + CACHE_LINE + tree->size + leaf_count * sizeof(fr_bvh_leaf));
    if (!bvh)
        return NULL;
    fr_bvh_node *nodes = (fr_bvh_node *)((char *)(bvh + 1) + -(uintptr_t)(bvh + 1) % CACHE_LINE);
    fr_bvh_leaf *leaves = (fr_bvh_leaf *)(nodes + node_count);
    *bvh = (fr_mesh_bvh){nodes, leaves};
    uint32_t next_leaf = 0;
    for (size_t n = 0; n < node_count; n++) {
        if (!fr_job_check_at(job, n)) {
            fr_free(bvh);
            return NULL;
        }
        nodes[n] = built[n];
        for (int child = 0; child < FR_BVH_WIDTH; child++)
            if (built[n].counts[child]) {
                fill_leaf(&leaves[next_leaf], mesh, items + (built[n].children[child] & ~FR_BVH_LEAF),
                          built[n].counts[child]);
                nodes[n].children[child] = FR_BVH_LEAF | next_leaf++;
            }
    }
    return bvh;
}

/* Threads that ask at once each build one, and the first to finish wins. So none waits on
 * another's deadline. */
const fr_mesh_bvh *fr_mesh_get_bvh(fr_job *job, const fr_mesh *mesh) {
    fr_mesh_bvh *_Atomic *kept = &((fr_mesh *)mesh)->bvh;
    fr_mesh_bvh *found = *kept;
    if (found)
        return found;
    fr_bvh_item *items = box_triangles(job, mesh);
    fr_buffer tree = {0};
    fr_mesh_bvh *made = NULL;
    if (items && fr_bvh_build_tree(job, items, mesh->sets[FR_TRIANGLES].count, FR_BVH_WIDTH, &tree))
        made = pack(job, mesh, items, &tree);
    fr_free(tree.data);
    fr_free(items);
    if (!made || atomic_compare_exchange_strong(kept, &found, made))
        return made;
    fr_free(made);
    return found;
}
