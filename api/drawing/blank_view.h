/* Why a picture shows nothing, or is black, although something was drawn in it. */
#ifndef API_DRAWING_BLANK_VIEW_H
#define API_DRAWING_BLANK_VIEW_H

#include "drawing/plan.h"
#include "drawing/tally.h"

typedef enum api_impression {
    API_SEEMS_FINE,
    API_SEEMS_BLANK, /* every pixel has the background's colour */
    API_SEEMS_BLACK  /* all that differs from the background is black */
} api_impression;

/* Of a view that was drawn over one colour. An ordinary picture is known by a few pixels near its middle. */
api_impression api_judge_view(const fr_target *canvas, fr_rect viewport, const uint8_t background[4]);

/* The warning gives the reason for the first view that is not fine, if it can be known: a black material makes
 * a black picture on purpose. */
void api_warn_of_blank_views(io_context *context, const api_plan *plan, const api_tally *blank_views,
                             const api_tally *black_views);

#endif
