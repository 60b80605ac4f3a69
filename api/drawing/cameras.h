/* From the cameras of a plan to its views. */
#ifndef API_DRAWING_CAMERAS_H
#define API_DRAWING_CAMERAS_H

#include "drawing/plan.h"

/* Sets the plan's views, choosing from its scene whatever the cameras leave open. */
bool api_resolve_cameras(io_context *context, api_plan *plan);

/* The plan with the scene and the views of one frame: the plan itself if nothing moves, and else a copy in
 * `arena`. Threads may ask at once. */
const api_plan *api_plan_of_frame(fr_job *job, fr_arena *arena, const api_plan *plan, size_t frame);

/* Whether a camera is fitted to the scene. */
bool api_frames_scene(const api_plan *plan);

#endif
