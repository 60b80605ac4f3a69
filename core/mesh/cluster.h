/* Primitives of one kind, cut into small clusters that lie close together. A cluster is the unit that the
 * renderer rejects, bins and transforms. */
#ifndef FR_MESH_CLUSTER_H
#define FR_MESH_CLUSTER_H

#include <assert.h>

#include "math/vec.h"

enum {
    FR_CLUSTER_VERTICES = 128,
    FR_CLUSTER_PRIMITIVES = 128,
    /* A corner is stored as its vertex's index times this. The vertices become rows of 16 bytes, and an x86
       address can scale an index by 8 but not by 16. */
    FR_CORNER_STEP = 2,
    FR_FLOATS_PER_STEP = 4 / FR_CORNER_STEP,
    FR_WIDEST_VECTOR = 16,
    FR_VECTOR_SLACK =
        4 * FR_WIDEST_VECTOR /* readable bytes after an array, so that the widest vector may run over its end */
};

static_assert(FR_CLUSTER_VERTICES * FR_CORNER_STEP <= 256, "a corner fits a byte");

typedef struct fr_cluster {
    const float *positions; /* every x, every y, every z; then the ordinals, then the corners */
    float sphere[4];        /* around every vertex: the centre, then the radius */
    /* Every triangle faces away from a view direction d where dot(d, cone_axis) > cone_sine * |d|. */
    float cone_axis[3], cone_sine;
    uint8_t vertex_count; /* a multiple of FR_WIDEST_VECTOR, for which the last vertex is repeated */
    uint8_t count;        /* of primitives */
} fr_cluster;

/* Each primitive's index in its set. */
static inline const uint32_t *fr_cluster_ordinals(const fr_cluster *cluster) {
    return (const uint32_t *)(cluster->positions + 3 * cluster->vertex_count);
}

/* Each primitive's vertices, counted within the cluster in steps of FR_CORNER_STEP; then zeros, to a whole
 * vector of primitives. */
static inline const uint8_t *fr_cluster_corners(const fr_cluster *cluster) {
    return (const uint8_t *)(fr_cluster_ordinals(cluster) + cluster->count);
}

static inline fr_vec3 fr_cluster_position(const fr_cluster *cluster, int vertex) {
    const float *x = cluster->positions + vertex;
    return (fr_vec3){x[0], x[cluster->vertex_count], x[2 * cluster->vertex_count]};
}

/* Every array is from fr_alloc and belongs to the set. */
typedef struct fr_primitive_set {
    int corners; /* 3 for triangles, 2 for lines, 1 for points */
    uint32_t count;
    uint32_t *indices;
    uint32_t *numbers; /* for the `primitive` output; NULL counts from first_number */
    uint32_t first_number;
    fr_cluster *clusters;
    uint32_t cluster_count;
    void **blocks; /* what the clusters point into */
    size_t block_count;
} fr_primitive_set;

/* A set that has its indices, and what they point at. */
typedef struct fr_geometry {
    const fr_primitive_set *set;
    const float *vertices; /* `stride` floats each, the position first; with slack */
    size_t stride;
} fr_geometry;

static inline uint32_t fr_primitive_number(const fr_primitive_set *set, uint32_t ordinal) {
    return set->numbers ? set->numbers[ordinal] : set->first_number + ordinal;
}

#endif
