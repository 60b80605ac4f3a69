/* A whole render request. */
#ifndef API_SCHEMA_REQUEST_H
#define API_SCHEMA_REQUEST_H

#include "schema/look.h"
#include "schema/views.h"

/* "$schema" is for editors, and is not read. */
#define API_RENDER_KEYS                                                                                        \
    "width", "height", "background", "scene", "camera", "viewport", "viewport_origin", API_ARRANGEMENT_KEYS,   \
        "antialias", "raster", "normal_space", "outputs", "format", "compression", "quality", "lossless",      \
        "depth_scale", "fps", API_LOOK_KEYS, "$schema"

/* Reads those keys of `root`, whose keys the caller has checked. */
bool api_read_render_request(api_call *call, io_field root, api_plan *plan);

/* `antialias`, `raster` and `normal_space` alone. */
bool api_read_render_options(io_field root, fr_draw_options *options);

#endif
