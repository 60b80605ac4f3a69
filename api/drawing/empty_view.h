/* Why a picture is empty. */
#ifndef API_DRAWING_EMPTY_VIEW_H
#define API_DRAWING_EMPTY_VIEW_H

#include "drawing/plan.h"

/* `drawn` tells for each view whether it showed anything. The warning gives the likely reason for the first
 * that did not. */
void api_warn_of_empty_views(io_context *context, const api_plan *plan, const bool *drawn);

#endif
