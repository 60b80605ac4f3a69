/* A scene's `lights`. */
#ifndef API_SCHEMA_LIGHT_H
#define API_SCHEMA_LIGHT_H

#include "io/json/field.h"
#include "schema/instances.h"

enum { API_MAX_LIGHTS = 1024 };

/* Sets the scene's lights, unless the field is absent or a string. An empty list is darkness, and not
 * the default lighting. */
bool api_read_lights(io_field field, fr_snapshot *scene);

/* If the field is the string "model", sets them to the lights of the objects' models. */
bool api_take_model_lights(io_field field, const api_object *objects, size_t count, fr_snapshot *scene);

#endif
