/* A whole render request. */
#ifndef API_SCHEMA_REQUEST_H
#define API_SCHEMA_REQUEST_H

#include "schema/instances.h"
#include "schema/look.h"
#include "schema/views.h"

/* "$schema" is for editors, and is not read. */
#define API_RENDER_KEYS                                                                                        \
    "width", "height", "background", "scene", "camera", "viewport", "viewport_origin", API_ARRANGEMENT_KEYS,   \
        "antialias", "raster", "normal_space", "outputs", "format", "compression", "quality", "lossless",      \
        "depth_scale", "fps", "poses", "time", API_LOOK_KEYS, "$schema"

/* Reads those keys of `root`, whose keys the caller has checked. `kept` is NULL, or what api_read_scene gave
 * earlier, which stands for the objects, lights and clip planes of `scene`. It is not changed. */
bool api_read_render_request(api_call *call, io_field root, const api_scene *kept, api_plan *plan);

/* `antialias`, `raster` and `normal_space` alone. */
bool api_read_render_options(io_field root, fr_draw_options *options);

#endif
