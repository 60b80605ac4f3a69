/* What a calibration request marks in a photograph. */
#ifndef API_SCHEMA_MARKS_H
#define API_SCHEMA_MARKS_H

#include "frusta/photo.h"
#include "io/json/field.h"
#include "io/json/writer.h"

#define API_MARKS_KEYS "width", "height", "axes", "principal_point", "focal_length", "origin", "lengths"

/* Reads those keys of `root` over what the photograph or its project has set. The lists are in the context's
 * arena. */
bool api_read_marks(const io_field *root, fr_photo_marks *marks, fr_photo_options *options);

/* For `return api_blame_marks(root, marks)` when fr_photo_solve has failed: makes its field the request's. */
bool api_blame_marks(const io_field *root, const fr_photo_marks *marks);

/* An object of the pixels `from` and `to`, and `vertical`, with no key outside `keys`. */
bool api_read_segment(io_field field, const char *const *keys, fr_segment *segment, bool *vertical);

/* The lines that were used, as a request's `axes`. */
void api_write_axes(io_writer *writer, const fr_photo_solution *solution);

#endif
