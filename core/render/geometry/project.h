/* A cluster's vertices on the screen. The geometry stage and each tile get the same bits from it. */
#ifndef FR_RENDER_GEOMETRY_PROJECT_H
#define FR_RENDER_GEOMETRY_PROJECT_H

#include "mesh/cluster_vectors.h"
#include "render/geometry/bins.h"

FR_INLINE void prefetch(const void *start, const void *end) {
    for (const char *line = start; line < (const char *)end; line += 64)
        __builtin_prefetch(line);
}

/* What projecting takes from a plan and a draw, in every lane. */
typedef struct projector {
    v3 rows[4];
    vfloat offsets[4];
    vfloat inverse_depth_gain, inverse_depth_offset;
    v3 low, high;
} projector;

static inline void begin_projecting(projector *p, const fr_plan *plan, const fr_draw *draw) {
    for (int row = 0; row < 4; row++) {
        p->rows[row] = v3_splat(draw->raster_from_local[row]);
        p->offsets[row] = v_splat(draw->raster_from_local[row][3]);
    }
    p->inverse_depth_gain = v_splat(draw->inverse_depth_gain);
    p->inverse_depth_offset = v_splat(draw->inverse_depth_offset);
    p->low = (v3){v_splat(plan->guard_min[0]), v_splat(plan->guard_min[1]), v_splat(FR_LEAST_INVERSE_DEPTH)};
    p->high = (v3){v_splat(plan->guard_max[0]), v_splat(plan->guard_max[1]), v_splat(FR_MOST_INVERSE_DEPTH)};
}

/* x, y and the inverse depth of a vector of vertices. The clamps matter only for a vertex that will be clipped,
 * or that rounding has put a little outside. */
FR_INLINE v3 project_vertices(const projector *p, const fr_cluster *cluster, int first) {
    v3 local = fr_cluster_positions(cluster, first);
    vfloat raster[4];
    FR_UNROLL
    for (int row = 0; row < 4; row++)
        raster[row] = v3_dot(p->rows[row], local) + p->offsets[row];
    v3 screen = v3_scale((v3){raster[0], raster[1], raster[2]}, 1 / raster[3]);
    screen.z = screen.z * p->inverse_depth_gain + p->inverse_depth_offset;
    return v3_min(v3_max(screen, p->low), p->high);
}

typedef union projected_cluster {
    fr_corner corners[FR_CLUSTER_VERTICES];
    quad rows[FR_CLUSTER_VERTICES];
} projected_cluster;

static inline void project_cluster(const projector *p, const fr_cluster *cluster, projected_cluster *out) {
    const fr_cluster copy = *cluster; /* which no store can change */
    for (int first = 0; first < copy.vertex_count; first += FR_LANES) {
        v3 screen = project_vertices(p, &copy, first);
        v_to_rows(out->rows + first, screen.x, screen.y, screen.z, screen.z);
    }
}

#endif
