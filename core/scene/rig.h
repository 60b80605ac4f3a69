/* What moves within a model: its tree of nodes, and the animations and robot joints that drive them. A rig
 * never changes. Posing it gives new instances, and leaves the model as it is. */
#ifndef FR_SCENE_RIG_H
#define FR_SCENE_RIG_H

#include "frusta/world.h"
#include "scene/animation.h"
#include "scene/deform.h"
#include "scene/snapshot.h"

#define FR_NO_PARENT UINT32_MAX

/* Parents come before their children. */
typedef struct fr_rig_node {
    uint32_t parent;
    fr_mat4 parent_from_node; /* at rest */
    fr_trs rest;              /* the same in parts, of which an animation replaces some */
} fr_rig_node;

/* A node's use of a mesh that is skinned or morphed. Instances that share one are deformed once. */
typedef struct fr_deformer {
    const fr_deformable *mesh;
    const fr_skin *skin;  /* or NULL */
    const float *weights; /* at rest, one for each of the mesh's morph targets */
    uint32_t index;       /* below the rig's deformer_count */
} fr_deformer;

/* How an instance hangs in the rig. */
typedef struct fr_binding {
    uint32_t node;
    fr_mat4 node_from_mesh;      /* a skin ignores the node, and then this goes straight to the model */
    const fr_deformer *deformer; /* NULL for a rigid mesh */
} fr_binding;

/* It moves its node after the node's own transform, about or along an axis through the node's origin. */
typedef struct fr_joint {
    uint32_t node;
    bool slides;
    fr_vec3 axis;              /* unit, in the node's space */
    uint32_t value;            /* the index of the value that drives it, which several joints may follow */
    double multiplier, offset; /* take that value to radians or metres */
} fr_joint;

typedef struct fr_rig {
    const fr_rig_node *nodes;
    size_t node_count, deformer_count;
    const fr_clip *clips;
    size_t clip_count;
    const fr_joint *joints;
    size_t joint_count;
    /* The values that a user can set: their names, and what they are in the model's own instances. */
    const char *const *value_names;
    const double *rest_values;
    size_t value_count;
} fr_rig;

struct fr_model {
    const fr_placed *instances; /* at rest, in the model's space */
    size_t instance_count;
    const fr_rig *rig; /* NULL if nothing moves */
};

/* Zeroed, it is the rest pose. */
typedef struct fr_rig_pose {
    const fr_clip *clip;  /* one of the rig's, or NULL */
    double time;          /* seconds */
    const double *values; /* one for each of the rig's; NULL for those of rest */
} fr_rig_pose;

/* The model's instances in a pose, in their order. They and their deformed meshes live in `arena`. */
const fr_placed *fr_pose_model(fr_job *job, fr_arena *arena, const fr_model *model, const fr_rig_pose *pose);

/* The matrix of an instance, given that of its node. */
fr_mat4 fr_binding_matrix(const fr_binding *binding, const fr_mat4 *model_from_node);

#endif
