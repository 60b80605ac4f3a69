/* A scene's `lights`. */
#ifndef API_SCHEMA_LIGHT_H
#define API_SCHEMA_LIGHT_H

#include "io/json/field.h"
#include "scene/snapshot.h"

enum { API_MAX_LIGHTS = 1024 };

/* Sets the scene's lights, unless the field is absent. An empty list is darkness, not the studio rig. */
bool api_read_lights(io_field field, fr_snapshot *scene);

#endif
