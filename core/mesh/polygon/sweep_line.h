/* The edges that a sweep line crosses, from left to right, in amortised O(log n) a step. They are indices into
 * one array. Edge 0 is always on the line, left of all others. */
#ifndef FR_MESH_POLYGON_SWEEP_LINE_H
#define FR_MESH_POLYGON_SWEEP_LINE_H

#include "mesh/polygon/contour.h"

#define FR_NO_EDGE UINT32_MAX

/* One cache line holds all that a search needs of an edge. */
typedef struct fr_sweep_edge {
    _Alignas(64) fr_contour_point low, high;
    uint32_t previous, next;
    uint32_t parent, children[2];
} fr_sweep_edge;

typedef struct fr_sweep_line {
    fr_sweep_edge *edges;
    uint32_t root;
} fr_sweep_line;

/* A line with edge 0 alone. */
fr_sweep_line fr_sweep_line_begin(fr_sweep_edge *edges);

/* The last edge that passes strictly to the left of the point. */
uint32_t fr_sweep_line_find(fr_sweep_line *line, fr_contour_point point);

/* The edge has its `low` and `high`. */
void fr_sweep_line_insert(fr_sweep_line *line, uint32_t previous, uint32_t edge);
void fr_sweep_line_remove(fr_sweep_line *line, uint32_t edge);

#endif
