/* What the k-d tree sorts. A spot stands for one primitive; or for a run of them, where a file lists neighbours
 * one after the other, as a scanner does. Runs make the tree far cheaper, and its leaves a little looser. */
#ifndef FR_MESH_SPOTS_H
#define FR_MESH_SPOTS_H

#include "base/arena.h"
#include "mesh/cluster.h"

enum { FR_RUN = 16 };

static_assert(3 * FR_RUN <= FR_CLUSTER_VERTICES, "any run fits a cluster");

typedef struct fr_spot {
    float place[3]; /* the primitive's centre, at any scale */
    uint32_t tag;   /* see the functions below */
} fr_spot;

static inline bool fr_spot_is_run(const fr_spot *spot) {
    return spot->tag & 1;
}

static inline size_t fr_spot_size(const fr_spot *spot) {
    return fr_spot_is_run(spot) ? FR_RUN : 1;
}

/* Of the primitive, or of the first in a run. */
static inline uint32_t fr_spot_ordinal(const fr_spot *spot) {
    return spot->tag >> 1;
}

/* Returns the spots in a block from fr_alloc, or NULL. */
fr_spot *fr_find_spots(fr_job *job, const fr_geometry *geometry, bool with_runs, size_t *count);

/* Gives each primitive of some spots a spot of its own, in the arena. `count` is that of the spots, before and
 * after. */
fr_spot *fr_undo_runs(fr_job *job, fr_arena *arena, const fr_geometry *geometry, const fr_spot *spots,
                      size_t *count);

#endif
