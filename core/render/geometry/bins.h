/* The clusters that are in view, and the list of them for each tile. Binning whole clusters keeps the memory of
 * a frame small, and lets a tile skip a hidden one unopened; the price is that a cluster is transformed again
 * in each tile that it touches. */
#ifndef FR_RENDER_GEOMETRY_BINS_H
#define FR_RENDER_GEOMETRY_BINS_H

#include "render/plan.h"

/* A vertex on the screen. */
typedef struct fr_corner {
    float x, y; /* subpixels; for a stepped draw, pixels of the viewport */
    float inverse_depth;
    uint32_t id; /* of the primitive, in a list of clipped ones */
} fr_corner;

/* Pixels of the scissor. The ends are not included. */
typedef struct fr_span {
    int16_t left, top, right, bottom;
} fr_span;

typedef struct fr_visible {
    const fr_draw *draw;
    /* Either a whole cluster, or what clipping left of one: the corners of each primitive in turn. */
    const fr_cluster *cluster;
    fr_corner *clipped;
    uint16_t clipped_count; /* of primitives */
    bool tiny;              /* a whole cluster of triangles that spans few lines of the plan's lattice */
    float nearest;
    fr_span span;
} fr_visible;

enum {
    FR_CULL_CHUNK = 128,
    FR_TINY_CELLS = 14 /* the most cells of the lattice along a side of a tiny cluster */
};

/* What one step of the geometry stage found among its FR_CULL_CHUNK clusters. */
typedef struct fr_visible_set {
    size_t count;
    fr_visible visible[FR_CULL_CHUNK];
} fr_visible_set;

typedef struct fr_bins {
    size_t *starts; /* of each tile's list, and the end of the last */
    const fr_visible **lists;
} fr_bins;

bool fr_bins_fill(fr_job *job, fr_arena *arena, const fr_plan *plan, const fr_visible_set *sets,
                  size_t set_count, fr_bins *bins);

/* Copies a tile's list into the order of drawing: the opaque clusters roughly from near to far, so that they
 * hide as many as they can, then the masked, and then the blended. Returns how many precede the blended. */
size_t fr_bins_order(const fr_visible *const *list, size_t count, const fr_visible **ordered);

#endif
