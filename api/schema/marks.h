/* What a calibration request marks in a photograph. */
#ifndef API_SCHEMA_MARKS_H
#define API_SCHEMA_MARKS_H

#include "frusta/photo.h"
#include "io/json/field.h"

#define API_MARKS_KEYS "width", "height", "axes", "principal_point", "focal_length", "origin", "lengths"

/* Reads those keys of `root`. The lists are in the context's arena. */
bool api_read_marks(const io_field *root, fr_photo_marks *marks);

/* An object of the pixels `from` and `to`, with no key outside `keys`. */
bool api_read_segment(io_field field, const char *const *keys, fr_segment *segment);

#endif
