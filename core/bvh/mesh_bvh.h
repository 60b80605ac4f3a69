/* The hierarchy over one mesh's triangles, in its local space. */
#ifndef FR_BVH_MESH_BVH_H
#define FR_BVH_MESH_BVH_H

#include "bvh/tree.h"
#include "mesh/mesh.h"

/* Unused lanes hold triangles without area, which no ray hits. */
typedef struct fr_bvh_leaf {
    float corners[3][3][FR_BVH_WIDTH]; /* by axis, then by corner */
    uint32_t ordinals[FR_BVH_WIDTH];
} fr_bvh_leaf;

/* A node's child counts leaves here, not items. */
typedef struct fr_mesh_bvh {
    const fr_bvh_node *nodes;
    const fr_bvh_leaf *leaves;
} fr_mesh_bvh;

/* Builds it on first need, and keeps it with the mesh and in the mesh's budget. Any thread. NULL with the job's
 * error set. */
const fr_mesh_bvh *fr_mesh_get_bvh(fr_job *job, const fr_mesh *mesh);

#endif
