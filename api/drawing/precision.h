/* Warnings of numbers that are too large for float32 to hold the scene's detail. */
#ifndef API_DRAWING_PRECISION_H
#define API_DRAWING_PRECISION_H

#include "drawing/plan.h"
#include "io/context.h"

/* For `position` far from the origin, and `depth` far from the eye. */
void api_warn_of_coarse_outputs(io_context *context, const api_plan *plan);

/* For a mesh whose positions came as float32. */
void api_warn_of_coarse_positions(io_context *context, fr_box bounds);

#endif
