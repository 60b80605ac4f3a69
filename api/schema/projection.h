/* A camera's `projection`. */
#ifndef API_SCHEMA_PROJECTION_H
#define API_SCHEMA_PROJECTION_H

#include "frusta/camera.h"
#include "io/json/field.h"

/* `named_view` makes orthographic the default type. An absent field leaves the projection as it is. */
bool api_read_projection(io_field field, bool named_view, fr_projection *projection);

#endif
