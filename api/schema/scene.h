/* A request's `scene`. */
#ifndef API_SCHEMA_SCENE_H
#define API_SCHEMA_SCENE_H

#include "schema/instances.h"

/* An absent scene is an empty one. `reused` says that it will be drawn many times. */
bool api_read_scene(api_call *call, io_field field, bool reused, api_scene *scene);

#endif
