/* Cuts a set of primitives into its clusters. */
#ifndef FR_MESH_CLUSTERING_H
#define FR_MESH_CLUSTERING_H

#include "mesh/cluster.h"

/* Room for a set's indices, and the slack that lets the renderer read four from any of them. */
uint32_t *fr_indices_alloc(fr_job *job, size_t count);

/* Makes the clusters of a set that has its indices. The vertices have slack, and are `stride` floats each, the
 * position first. `tight` clusters take longer to make, and are quicker to draw. */
bool fr_clusters_build(fr_job *job, fr_primitive_set *set, const float *vertices, size_t stride, bool tight);

void fr_primitive_set_free(fr_primitive_set *set);

#endif
