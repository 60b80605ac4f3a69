/* A cluster's vertices, a vector at a time. */
#ifndef FR_MESH_CLUSTER_VECTORS_H
#define FR_MESH_CLUSTER_VECTORS_H

#include "math/simd3.h"
#include "mesh/cluster.h"

static_assert(FR_WIDEST_VECTOR % FR_LANES == 0, "a cluster holds whole vectors");

FR_INLINE v3 fr_cluster_positions(const fr_cluster *cluster, int first) {
    const float *x = cluster->positions + first;
    return (v3){v_load(x), v_load(x + cluster->vertex_count), v_load(x + 2 * cluster->vertex_count)};
}

#endif
