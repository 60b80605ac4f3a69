/* The `distortion` or `fisheye` of an intrinsics projection. */
#ifndef API_SCHEMA_LENS_H
#define API_SCHEMA_LENS_H

#include "frusta/camera.h"
#include "io/json/field.h"

/* For a field that has been read as `projection`. The lens lives in the context's arena, and is NULL for a
 * pinhole. */
bool api_read_lens(io_field field, const fr_projection *projection, const fr_lens **lens);

#endif
