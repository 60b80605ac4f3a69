/* A cluster's vertices on the screen. The geometry stage and each tile get the same bits from it. */
#ifndef FR_KERNEL_PROJECT_H
#define FR_KERNEL_PROJECT_H

#include "render/bins.h"
#include "scene/cluster_vectors.h"

/* x, y and the nearness of a vector of vertices. The clamps matter only for a vertex that will be clipped, or
 * that rounding has put a little outside. Lanes past the cluster's last vertex hold nothing of use. */
FR_INLINE v3 project_vertices(const fr_plan *plan, const fr_draw *draw, const fr_cluster *cluster, int first) {
    v3 local = fr_cluster_positions(cluster, first);
    const float(*m)[4] = draw->raster_from_local;
    vfloat inverse = 1 / (v3_along(m[3], local) + m[3][3]);
    vfloat nearness = (v3_along(m[2], local) + m[2][3]) * inverse * draw->nearness_gain + draw->nearness_offset;
    return (v3){v_clamp((v3_along(m[0], local) + m[0][3]) * inverse, plan->guard_min[0], plan->guard_max[0]),
                v_clamp((v3_along(m[1], local) + m[1][3]) * inverse, plan->guard_min[1], plan->guard_max[1]),
                v_clamp(nearness, FR_LEAST_NEARNESS, FR_MOST_NEARNESS)};
}

typedef union projected_cluster {
    fr_corner corners[FR_CLUSTER_VERTICES];
    quad rows[FR_CLUSTER_VERTICES];
} projected_cluster;

static inline void project_cluster(const fr_plan *plan, const fr_draw *draw, const fr_cluster *cluster,
                                   projected_cluster *out) {
    for (int first = 0; first < cluster->vertex_count; first += FR_LANES) {
        v3 screen = project_vertices(plan, draw, cluster, first);
        v_to_rows(out->rows + first, screen.x, screen.y, screen.z, (vfloat){0});
    }
}

#endif
