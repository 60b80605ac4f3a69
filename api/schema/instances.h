/* From the objects that a request places to the instances that the renderer draws. */
#ifndef API_SCHEMA_INSTANCES_H
#define API_SCHEMA_INSTANCES_H

#include "schema/camera.h"
#include "schema/material.h"

/* A visible mesh or model, with all that it inherits. */
typedef struct api_object {
    const fr_mesh *mesh;
    const io_model *model; /* if there is no mesh */
    fr_mat4 world_from_object;
    uint32_t id;
    const api_material_override *override; /* or NULL */
} api_object;

typedef struct api_scene {
    fr_snapshot drawn;
    bool has_hidden; /* an object has "visible": false */
    api_camera_setting setting;
} api_scene;

/* Sets the scene's instances and its setting's z_up. The caller has counted the objects for max_triangles. */
bool api_place_objects(io_context *context, const api_object *objects, size_t count, api_scene *scene);

#endif
