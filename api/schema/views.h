/* Where a request looks from, and where in the frame each picture goes: `camera`, `viewport`, `views`,
 * `stereo`, `frames`, `turntable` and the backgrounds. */
#ifndef API_SCHEMA_VIEWS_H
#define API_SCHEMA_VIEWS_H

#include "drawing/plan.h"
#include "schema/camera.h"

/* A request has at most one of these. */
#define API_ARRANGEMENT_KEYS "views", "stereo", "frames", "turntable"

/* A colour or {"image": source}. */
bool api_read_background(api_call *call, io_field field, api_background *background);

/* Sets the plan's views and their arrangement. Its product and scene must be ready. */
bool api_read_views(api_call *call, io_field root, const api_camera_setting *setting, api_plan *plan);

/* Gives the plan one view for each of its frames, in a circle that starts at the camera. */
bool api_plan_turntable(io_context *context, const fr_camera *camera, fr_rect viewport, api_plan *plan);

#endif
