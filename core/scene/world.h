/* The inside of a world. world.c changes it, and commit.c brings its snapshot up to date. */
#ifndef FR_SCENE_WORLD_H
#define FR_SCENE_WORLD_H

#include "base/memory.h"
#include "scene/rig.h"

typedef struct fr_world_node {
    fr_mat4 parent_from_node;
    fr_node parent, last_child, previous_sibling; /* a parent comes before its children */
    uint32_t id;                                  /* 0 for its parent's */
    uint32_t first_id;                            /* the one that it started with */
    fr_node next_changed;
    bool changed, hidden;
    bool is_object; /* it is there for a mesh or a model, and not as a group */
    const fr_mesh *mesh;
    fr_model model;
    const fr_appearance *appearance; /* or NULL */
    fr_rig_pose pose;
    double *own_values; /* what fr_world_set_joint writes to */

    /* Set by a commit. */
    bool shown;     /* it and all its ancestors are visible */
    fr_node object; /* the nearest of them that has an id */
    size_t first_instance;
    const fr_placed *posed; /* the model's instances in `pose`; NULL until they are needed */
    fr_arena *posed_memory; /* NULL while they are the model's own, or borrowed from another world */
} fr_world_node;

struct fr_world {
    fr_arena arena;
    fr_buffer nodes; /* of fr_world_node; the first is the root */
    uint32_t root_child_count;
    fr_node first_changed; /* a list of the nodes whose subtrees have to be placed again */
    bool reshaped;         /* the list of instances has to be laid out again */
    fr_buffer instances, world_from_node, object_ids;
    fr_light *lights;
    fr_snapshot snapshot;
};

static inline fr_world_node *fr_world_node_at(const fr_world *world, fr_node node) {
    return (fr_world_node *)world->nodes.data + node;
}

static inline size_t fr_world_node_count(const fr_world *world) {
    return world->nodes.size / sizeof(fr_world_node);
}

/* The pose's values are not copied. */
void fr_world_set_pose(fr_world *world, fr_node node, fr_rig_pose pose);

/* A committed world of its own, to change while the original is drawn. It borrows from the original, which must
 * outlive it unchanged. */
fr_world *fr_world_fork(fr_job *job, const fr_world *original);

#endif
