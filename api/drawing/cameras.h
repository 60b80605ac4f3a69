/* From the cameras of a plan to its views. */
#ifndef API_DRAWING_CAMERAS_H
#define API_DRAWING_CAMERAS_H

#include "drawing/plan.h"

/* Sets the plan's views, choosing from its scene whatever the cameras leave open. */
bool api_resolve_cameras(io_context *context, api_plan *plan);

/* Whether a camera is fitted to the scene. */
bool api_frames_scene(const api_plan *plan);

#endif
