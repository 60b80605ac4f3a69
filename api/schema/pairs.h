/* Points in a picture, and the homography that `from` and `to` fix. */
#ifndef API_SCHEMA_PAIRS_H
#define API_SCHEMA_PAIRS_H

#include "frusta/photo.h"
#include "io/json/field.h"

typedef struct api_pixels {
    const fr_vec2 *points;
    size_t count;
} api_pixels;

/* A bulk array of x, y. An absent field has none. */
bool api_read_pixels(io_field field, api_pixels *pixels);

/* Fits the map, and warns if it is fragile. The error's field is "/from" or "/to". */
bool api_fit_homography(io_context *context, fr_homography_model model, api_pixels from, api_pixels to,
                        fr_homography *homography);

/* Reads the object's `from` and `to`, which must be there and equally long. */
bool api_read_pairs(const io_field *object, api_pixels *from, api_pixels *to);

#endif
