/* Carrying out a plan. */
#ifndef API_DRAWING_DRAW_H
#define API_DRAWING_DRAW_H

#include "call.h"
#include "drawing/plan.h"

/* The way that every route takes once it has read its request. It ends the parse stage, resolves the cameras,
 * and draws the frames into the sink of the plan's format, with a warning if a view shows nothing.
 * `sink_state` is for a sink of the route's own, and NULL for a format of the table. */
bool api_draw(api_call *call, const api_plan *plan, void *sink_state);

#endif
