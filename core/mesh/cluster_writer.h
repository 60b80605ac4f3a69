/* Making clusters of primitives that have been chosen to go together. */
#ifndef FR_MESH_CLUSTER_WRITER_H
#define FR_MESH_CLUSTER_WRITER_H

#include "base/memory.h"
#include "mesh/cluster.h"

enum { FR_CLUSTER_WRITER_SLOTS = 1 << 14 };

/* Start with the geometry set, and the rest zeroed. The caller frees both buffers. */
typedef struct fr_cluster_writer {
    fr_geometry geometry;
    fr_buffer clusters;
    fr_buffer arrays;                        /* theirs, one cluster after the other */
    uint8_t places[FR_CLUSTER_WRITER_SLOTS]; /* by a vertex's hash: where in its cluster it last was */
} fr_cluster_writer;

/* Says how many of at most FR_CLUSTER_PRIMITIVES have room for their vertices in one cluster. If all have, it
 * adds that cluster. */
bool fr_cluster_write(fr_job *job, fr_cluster_writer *writer, const uint32_t *ordinals, size_t count,
                      size_t *fitting);

/* Trims the arrays, and points the clusters at them. */
bool fr_cluster_writer_finish(fr_job *job, fr_cluster_writer *writer);

#endif
