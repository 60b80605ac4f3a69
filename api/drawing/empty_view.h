/* Why a picture is empty. */
#ifndef API_DRAWING_EMPTY_VIEW_H
#define API_DRAWING_EMPTY_VIEW_H

#include "drawing/plan.h"
#include "drawing/tally.h"

/* The warning gives the likely reason for the first of the views that showed nothing. */
void api_warn_of_empty_views(io_context *context, const api_plan *plan, const api_tally *views);

#endif
