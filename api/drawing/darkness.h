/* What in a scene makes lit surfaces black. */
#ifndef API_DRAWING_DARKNESS_H
#define API_DRAWING_DARKNESS_H

#include "drawing/plan.h"

/* For a scene that came out black: the cause and the cure, or NULL if the lights are not at fault. */
const char *api_blame_lights(io_context *context, const fr_snapshot *scene);

/* Of the first lit mesh whose normals are wrong over much of its surface. */
void api_warn_of_normals(io_context *context, const api_plan *plan);

#endif
