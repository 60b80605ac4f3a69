/* A request's `scene`. */
#ifndef API_SCHEMA_SCENE_H
#define API_SCHEMA_SCENE_H

#include "schema/instances.h"

/* An absent scene is an empty one. `reused` says that it will be drawn many times. */
bool api_read_scene(api_call *call, io_field field, bool reused, api_scene *scene);

/* A scene of one model, which the `animation` and `joints` of `field` pose. The object needs no node. */
bool api_make_lone_scene(const io_field *field, api_object object, api_scene *scene);

#endif
