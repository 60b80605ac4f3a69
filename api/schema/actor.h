/* An object's `animation` and `joints`. */
#ifndef API_SCHEMA_ACTOR_H
#define API_SCHEMA_ACTOR_H

#include "schema/instances.h"

/* Poses the object's node as it stands without `time` and without lists, and notes the lists' length in the
 * scene. `field` is the JSON object that may hold the two keys. */
bool api_read_actor(const io_field *field, const api_object *object, api_scene *scene, api_actor *actor);

/* For a list with an entry for each frame: it must not be empty, and as long as those before it. */
bool api_note_frame_list(io_field field, size_t length, api_frame_lists *lists);

/* Such a list of numbers, as a bulk array. */
bool api_read_frame_numbers(io_field field, api_frame_lists *lists, const double **numbers);

#endif
