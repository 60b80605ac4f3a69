#ifndef FR_MESH_CLUSTER_BOUNDS_H
#define FR_MESH_CLUSTER_BOUNDS_H

#include "math/simd.h"
#include "mesh/cluster.h"

/* Gives a cluster that has its arrays its sphere and, if it holds triangles, its cone. `rows` start with its
 * positions. */
void fr_cluster_bound(fr_cluster *cluster, const quad *rows, int corners);

#endif
