/* Morph targets and linear blend skinning, in that order. */
#ifndef FR_SCENE_DEFORM_H
#define FR_SCENE_DEFORM_H

#include "base/arena.h"
#include "frusta/mesh.h"

typedef enum fr_attribute {
    FR_ATTRIBUTE_POSITION,
    FR_ATTRIBUTE_NORMAL,
    FR_ATTRIBUTE_TANGENT,
    FR_ATTRIBUTE_COLOR,
    FR_ATTRIBUTE_UV, /* the first of FR_UV_SETS */
    FR_ATTRIBUTE_COUNT = FR_ATTRIBUTE_UV + FR_UV_SETS
} fr_attribute;

/* What each attribute gains at a weight of 1, in rows as wide as the attribute's; NULL for nothing. */
typedef struct fr_morph_target {
    const float *deltas[FR_ATTRIBUTE_COUNT];
} fr_morph_target;

enum { FR_MAX_JOINT_SETS = 8 };

/* A mesh before it is posed. */
typedef struct fr_deformable {
    fr_mesh_desc desc; /* with `positions` */
    const fr_morph_target *targets;
    size_t target_count;
    /* Four joints and four weights for each vertex in each set. A joint with weight is one of the skin's. */
    const float *joints[FR_MAX_JOINT_SETS], *weights[FR_MAX_JOINT_SETS];
    int set_count;
} fr_deformable;

typedef struct fr_skin {
    size_t joint_count;
    uint32_t *nodes;         /* of the rig */
    fr_mat4 *node_from_mesh; /* the inverse bind matrices */
} fr_skin;

typedef struct fr_deformation {
    const float *weights; /* one for each morph target */
    const fr_skin *skin;  /* or NULL */
    const fr_mat4 *model_from_node;
    bool mirrored; /* the node that holds the skinned mesh is */
} fr_deformation;

/* A mirroring node turns its faces' winding even where a skin takes over from its matrix. So the skinned
 * vertices are mirrored by this, and their instance mirrors them back. */
fr_mat4 fr_skin_mirror(bool mirrored);

/* Describes the posed mesh. The arrays that changed are in `arena`, and the rest are the deformable's. */
bool fr_deform(fr_job *job, fr_arena *arena, const fr_deformable *mesh, const fr_deformation *by,
               fr_mesh_desc *desc);

#endif
