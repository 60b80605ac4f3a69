/* A prepared mesh. Its positions are local: model = origin + scale * local, with every local coordinate within
 * +-1. So single precision serves a model of any size at any distance from its origin. */
#ifndef FR_MESH_MESH_H
#define FR_MESH_MESH_H

#include "frusta/mesh.h"
#include "mesh/cluster.h"
#include "mesh/memo.h"

enum { FR_TRIANGLES, FR_LINES, FR_POINTS, FR_PRIMITIVE_KINDS };

typedef enum fr_outline { FR_OUTLINE_WIREFRAME, FR_OUTLINE_CREASES, FR_OUTLINE_KINDS } fr_outline;

struct fr_mesh {
    fr_mesh_info info;
    fr_budget *budget;
    uint64_t serial;
    fr_vec3 origin;
    double scale; /* a power of two */

    /* `stride` floats each, of which the position is first. An attribute's place is 0 when it is absent. */
    float *vertices;
    size_t vertex_count, stride;
    int normal_at, tangent_at, color_at, uv_at[FR_UV_SETS];
    bool normals_given; /* not made by smoothing */
    bool always_emits;  /* glTF's rule: lines and points that take no light still add their emission */
    /* Every side of the box is touched by a primitive with area and this much vertex alpha; or it is 0. */
    float rim_alpha;
    float askew_share; /* see fr_find_askew_share */

    fr_primitive_set sets[FR_PRIMITIVE_KINDS];
    fr_primitive_set *_Atomic outlines[FR_OUTLINE_KINDS]; /* made when first drawn */
    struct fr_mesh_bvh *_Atomic bvh;                      /* made when first traced; one block */
    fr_memo *memos[FR_MEMOS_PER_MESH];
};

/* fr_mesh_create, for positions in a block from fr_alloc that the caller has no more use for. It frees the
 * block as soon as it can, also after a failure, which lowers the peak of memory. */
fr_mesh *fr_mesh_create_freeing(fr_job *job, const fr_mesh_desc *desc, void *positions_block);

/* The first and the last step of making a mesh. Between them it gets its vertices, and its sets their indices.
 */
fr_mesh *fr_mesh_begin(fr_job *job);
bool fr_mesh_finish(fr_job *job, fr_mesh *mesh, bool reused);

fr_mat4 fr_model_from_local(const fr_mesh *mesh);

#endif
