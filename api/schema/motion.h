/* A request's `poses` and `time`. */
#ifndef API_SCHEMA_MOTION_H
#define API_SCHEMA_MOTION_H

#include "drawing/plan.h"
#include "schema/instances.h"

/* Whether the request has a list of poses, times or joint values, which make it a batch. It reads no list. */
bool api_has_frame_lists(const io_field *root);

/* Gives a plan that has its output spec the scene, its motion and the count of frames. The scene is not
 * changed. */
bool api_read_motion(io_field root, const api_scene *scene, api_plan *plan);

#endif
