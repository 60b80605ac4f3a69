/* Puts each list of the A-buffer in order, from the front to the back. */
#ifndef FR_RENDER_RESOLVE_TRANSPARENT_LISTS_H
#define FR_RENDER_RESOLVE_TRANSPARENT_LISTS_H

#include "base/sort.h"
#include "render/raster/ties.h"

typedef struct keyed_node {
    uint64_t key;
    uint32_t node;
} keyed_node;

static bool nearest_first(const void *first, const void *second, const void *user) {
    (void)user;
    return ((const keyed_node *)first)->key > ((const keyed_node *)second)->key;
}

static void sort_keyed_nodes(tile *t, keyed_node *nodes, size_t count) {
    t->failed = t->failed || !fr_sort(t->job, nodes, count, sizeof *nodes, nearest_first, NULL);
}

/* Faces that coincide take one inverse depth, so that they lie in the order of their ids. True if any did. */
static bool level_ties(tile *t, keyed_node *nodes, size_t count, sample_place place) {
    bool moved = false;
    for (keyed_node *n = nodes + 1; n < nodes + count; n++) {
        uint64_t leveled = n[-1].key >> 32 << 32 | (uint32_t)n->key;
        if (keys_are_close(t, n[-1].key, n->key) && leveled != n->key &&
            coincide(t, n[-1].key, n->key, place.sample, place.x, place.y)) {
            n->key = leveled;
            moved = true;
        }
    }
    return moved;
}

/* For a list of any length, and with any ties. */
static void sort_one_list(tile *t, sample_place place, fr_buffer *room) {
    const a_buffer *a = &t->transparent;
    uint32_t *link = a->heads + key_index(t, place.sample, place.x, place.y);
    size_t count = 0;
    for (uint32_t node = *link; node; node = a->next[node])
        count++;
    if (t->failed || !fr_buffer_reserve(room, t->job, count * sizeof(keyed_node))) {
        t->failed = true;
        return;
    }
    keyed_node *nodes = room->data;
    for (uint32_t i = 0, node = *link; i < count; i++, node = a->next[node])
        nodes[i] = (keyed_node){(uint64_t)a->inverse_depth[node] << 32 | a->id[node], node};
    sort_keyed_nodes(t, nodes, count);
    if (level_ties(t, nodes, count, place))
        sort_keyed_nodes(t, nodes, count);
    for (size_t i = 0; i < count; link = a->next + nodes[i++].node)
        *link = nodes[i].node;
    *link = 0;
    tile_spend(t, 10 * count);
}

enum { MOST_LAYERS = 256 };

/* A list in each lane. One that is shorter than the others goes on with node 0. */
typedef struct list_vector {
    vint nodes[MOST_LAYERS + 1];
    vfloat inverse_depths[MOST_LAYERS];
    int count;
} list_vector;

/* A step of an insertion sort. True if the node went before another in any lane. */
FR_INLINE bool insert_layer(list_vector *all, vint node, vfloat inverse_depth) {
    int last = all->count++;
    int at = last;
    for (; at > 0 && vi_any(inverse_depth > all->inverse_depths[at - 1]); at--) {
        vint nearer = inverse_depth > all->inverse_depths[at - 1];
        all->nodes[at] = vi_select(nearer, all->nodes[at - 1], node);
        all->inverse_depths[at] = v_min(all->inverse_depths[at - 1], inverse_depth);
        node = vi_select(nearer, node, all->nodes[at - 1]);
        inverse_depth = v_max(all->inverse_depths[at - 1], inverse_depth);
    }
    all->nodes[at] = node;
    all->inverse_depths[at] = inverse_depth;
    return at < last;
}

/* Only the lists of the `chosen` lanes. */
static void relink_layers(const a_buffer *a, uint32_t *heads, list_vector *all, vint chosen) {
    vi_store(heads, vi_select(chosen, all->nodes[0], vi_load(heads)));
    all->nodes[all->count] = vi_splat(0);
    for (int i = 0; i < all->count; i++) {
        vint node = all->nodes[i] & chosen;
        vint next = all->nodes[i + 1] & chosen;
        if (vi_consecutive(node))
            vi_store(a->next + node[0], next);
        else
            for (int lane = 0; lane < FR_LANES; lane++)
                a->next[node[lane]] = (uint32_t)next[lane];
    }
}

/* Sorts a vector of lists side by side. Returns the lanes that it must leave to sort_one_list: those that are
 * too long, or that may hold a tie. */
static unsigned sort_lists_together(tile *t, uint32_t *heads) {
    const a_buffer a = t->transparent;
    list_vector all;
    all.count = 0;
    bool moved = false;
    vint node = vi_load(heads);
    while (vi_nonzero(node) && all.count < MOST_LAYERS) {
        bool consecutive = vi_consecutive(node);
        moved |= insert_layer(&all, node, (vfloat)vi_fetch(a.inverse_depth, node, consecutive));
        node = vi_fetch(a.next, node, consecutive);
    }
    vint hard = node != 0;
    vfloat least_window = v_splat(t->plan->least_tie_window);
    for (int i = 1; i < all.count; i++)
        hard |=
            (all.nodes[i] != 0) & may_be_close(all.inverse_depths[i - 1], all.inverse_depths[i], least_window);
    if (moved)
        relink_layers(&a, heads, &all, node == 0);
    tile_spend(t, (size_t)all.count * all.count);
    return vi_signs(hard);
}

/* For some rows of the tile's busy part. */
static bool sort_transparent(tile *t, int top, int bottom) {
    fr_buffer room = {0};
    for (int sample = 0; sample < t->plan->color_samples; sample++)
        for (int y = top; y < bottom; y++)
            for (int x = t->busy.left; x < t->busy.right && !t->failed; x += FR_LANES) {
                unsigned hard = sort_lists_together(t, t->transparent.heads + key_index(t, sample, x, y));
                for (; hard; hard &= hard - 1)
                    sort_one_list(t, (sample_place){sample, x + __builtin_ctz(hard), y}, &room);
            }
    fr_free(room.data);
    return !t->failed;
}

#endif
