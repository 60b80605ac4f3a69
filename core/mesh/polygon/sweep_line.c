/* A splay tree (Sleator and Tarjan, 1985), threaded by a list. Only a search splays: adding a leaf raises the
 * tree's potential by O(log n) and taking a node out lowers it, so the amortised bound holds. */
#include "mesh/polygon/sweep_line.h"

#define NONE FR_NO_EDGE

fr_sweep_line fr_sweep_line_begin(fr_sweep_edge *edges) {
    edges[0] = (fr_sweep_edge){.previous = NONE, .next = NONE, .parent = NONE, .children = {NONE, NONE}};
    return (fr_sweep_line){edges, 0};
}

static int side_of(const fr_sweep_edge *edges, uint32_t edge) {
    return edges[edge].parent != NONE && edges[edges[edge].parent].children[1] == edge;
}

static void attach(fr_sweep_line *line, uint32_t parent, int side, uint32_t child) {
    *(parent == NONE ? &line->root : &line->edges[parent].children[side]) = child;
    if (child != NONE)
        line->edges[child].parent = parent;
}

static void replace(fr_sweep_line *line, uint32_t edge, uint32_t by) {
    attach(line, line->edges[edge].parent, side_of(line->edges, edge), by);
}

static void rotate_up(fr_sweep_line *line, uint32_t edge) {
    uint32_t parent = line->edges[edge].parent;
    int side = side_of(line->edges, edge);
    replace(line, parent, edge);
    attach(line, parent, side, line->edges[edge].children[!side]);
    attach(line, edge, !side, parent);
}

static void splay(fr_sweep_line *line, uint32_t edge) {
    const fr_sweep_edge *edges = line->edges;
    for (uint32_t parent; (parent = edges[edge].parent) != NONE; rotate_up(line, edge))
        if (parent != line->root)
            rotate_up(line, side_of(edges, edge) == side_of(edges, parent) ? parent : edge);
}

uint32_t fr_sweep_line_find(fr_sweep_line *line, fr_contour_point point) {
    uint32_t found = 0;
    uint32_t deepest = line->root;
    for (uint32_t index = line->root; index != NONE;) {
        const fr_sweep_edge *edge = &line->edges[index];
        bool left = index == 0 || fr_points_area(edge->low, edge->high, point) < 0;
        found = left ? index : found;
        deepest = index;
        index = edge->children[left];
    }
    splay(line, deepest);
    return found;
}

void fr_sweep_line_insert(fr_sweep_line *line, uint32_t previous, uint32_t edge) {
    fr_sweep_edge *edges = line->edges;
    uint32_t next = edges[previous].next;
    edges[edge] = (fr_sweep_edge){edges[edge].low, edges[edge].high, previous, next, NONE, {NONE, NONE}};
    edges[previous].next = edge;
    if (next != NONE)
        edges[next].previous = edge;
    bool has_room = edges[previous].children[1] == NONE;
    attach(line, has_room ? previous : next, has_room, edge);
}

void fr_sweep_line_remove(fr_sweep_line *line, uint32_t edge) {
    fr_sweep_edge *edges = line->edges;
    const uint32_t *children = edges[edge].children;
    uint32_t next = edges[edge].next;
    edges[edges[edge].previous].next = next;
    if (next != NONE)
        edges[next].previous = edges[edge].previous;
    if (children[1] == NONE) {
        replace(line, edge, children[0]);
        return;
    }
    replace(line, next, edges[next].children[1]); /* the first on its right, which has nothing on its left */
    replace(line, edge, next);
    attach(line, next, 0, children[0]);
    attach(line, next, 1, children[1]);
}
