/* Where a request looks from, and where in the frame each picture goes: `camera`, `viewport`, `views`,
 * `stereo`, `frames`, `turntable` and the backgrounds. */
#ifndef API_SCHEMA_VIEWS_H
#define API_SCHEMA_VIEWS_H

#include "call.h"
#include "drawing/plan.h"
#include "schema/camera.h"

/* A request has at most one of these. */
#define API_ARRANGEMENT_KEYS "views", "stereo", "frames", "turntable"

/* A colour or {"image": source}. */
bool api_read_background(api_call *call, io_field field, api_background *background);

/* Sets the plan's shots and their arrangement. Its spec must be ready. */
bool api_read_views(api_call *call, io_field root, const api_camera_setting *setting, api_plan *plan);

/* Gives the plan one shot that fills the frame. The camera's errors are blamed on `pointer`. */
bool api_plan_camera(io_context *context, const fr_camera *camera, const char *pointer, api_plan *plan);

#endif
