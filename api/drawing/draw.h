/* Carrying out a plan. */
#ifndef API_DRAWING_DRAW_H
#define API_DRAWING_DRAW_H

#include "drawing/plan.h"

/* Makes the frames the call's response, with a warning if a view shows nothing. */
bool api_draw(api_call *call, const api_plan *plan);

#endif
