#include "scene/polygon/splay.h"

#define NONE FR_SPLAY_NONE

fr_splay fr_splay_begin(fr_splay_node *nodes) {
    nodes[0] = (fr_splay_node){NONE, {NONE, NONE}, NONE};
    return (fr_splay){nodes, 0};
}

static int side_of(const fr_splay_node *nodes, uint32_t node) {
    return nodes[nodes[node].parent].children[1] == node;
}

static void attach(fr_splay_node *nodes, uint32_t parent, int side, uint32_t child) {
    if (parent != NONE)
        nodes[parent].children[side] = child;
    if (child != NONE)
        nodes[child].parent = parent;
}

static void rotate_up(fr_splay_node *nodes, uint32_t node) {
    uint32_t parent = nodes[node].parent;
    uint32_t above = nodes[parent].parent;
    int side = side_of(nodes, node);
    attach(nodes, above, above != NONE && side_of(nodes, parent), node);
    attach(nodes, parent, side, nodes[node].children[!side]);
    attach(nodes, node, !side, parent);
}

static void splay(fr_splay *tree, uint32_t node) {
    fr_splay_node *nodes = tree->nodes;
    for (uint32_t parent; (parent = nodes[node].parent) != NONE; rotate_up(nodes, node))
        if (nodes[parent].parent != NONE)
            rotate_up(nodes, side_of(nodes, node) == side_of(nodes, parent) ? parent : node);
    tree->root = node;
}

uint32_t fr_splay_last(fr_splay *tree, bool (*holds)(const void *user, uint32_t node), const void *user) {
    uint32_t found = 0;
    uint32_t deepest = tree->root;
    for (uint32_t node = tree->root; node != NONE;) {
        bool held = node == 0 || holds(user, node);
        found = held ? node : found;
        deepest = node;
        node = tree->nodes[node].children[held];
    }
    splay(tree, deepest);
    return found;
}

void fr_splay_insert_after(fr_splay *tree, uint32_t before, uint32_t node) {
    fr_splay_node *nodes = tree->nodes;
    splay(tree, before);
    nodes[node] = (fr_splay_node){NONE, {NONE, NONE}, nodes[before].next};
    nodes[before].next = node;
    attach(nodes, node, 1, nodes[before].children[1]);
    attach(nodes, before, 1, node);
}

void fr_splay_remove_after(fr_splay *tree, uint32_t before) {
    fr_splay_node *nodes = tree->nodes;
    uint32_t node = nodes[before].next;
    splay(tree, node);
    attach(nodes, NONE, 0, nodes[node].children[0]);
    splay(tree, before); /* the last of the nodes to the left, so it comes up with no right child */
    attach(nodes, before, 1, nodes[node].children[1]);
    nodes[before].next = nodes[node].next;
}
