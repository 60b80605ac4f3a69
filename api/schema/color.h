/* Colours in requests: as in CSS, or 3 or 4 numbers. */
#ifndef API_SCHEMA_COLOR_H
#define API_SCHEMA_COLOR_H

#include "io/json/field.h"

/* As linear light. */
bool api_read_color(io_field field, fr_color *color);
/* As sRGB bytes R, G, B, A. */
bool api_read_color_bytes(io_field field, uint8_t color[4]);

#endif
