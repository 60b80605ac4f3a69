/* From the objects that a request places to the instances that the renderer draws. */
#ifndef API_SCHEMA_INSTANCES_H
#define API_SCHEMA_INSTANCES_H

#include "drawing/motion.h"
#include "schema/camera.h"
#include "schema/material.h"

/* A visible mesh or model, with all that it inherits. */
typedef struct api_object {
    const fr_mesh *mesh;
    const io_model *model; /* if there is no mesh */
    fr_node node;          /* in the scene's world, with its placement */
    fr_mat4 world_from_object;
    uint32_t id;
    const api_material_override *override; /* or NULL */
} api_object;

/* The one length that all lists with an entry for each frame must have. */
typedef struct api_frame_lists {
    size_t length;       /* 0 until there is a list */
    const char *pointer; /* to the first of them */
} api_frame_lists;

typedef struct api_scene {
    fr_world *world;
    fr_snapshot drawn; /* the world's instances, with the lights and the clip planes */
    const api_actor *actors;
    size_t actor_count;
    api_frame_lists joint_lists;
    bool has_hidden; /* an object has "visible": false */
    api_camera_setting setting;
} api_scene;

/* Puts the objects into their nodes, commits the scene's world, and sets its setting's z_up. The caller has
 * counted the objects for max_triangles. */
bool api_place_objects(io_context *context, const api_object *objects, size_t count, api_scene *scene);

#endif
