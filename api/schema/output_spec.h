/* The fields that say what a render sends back: its size, frames, outputs and format. */
#ifndef API_SCHEMA_OUTPUT_SPEC_H
#define API_SCHEMA_OUTPUT_SPEC_H

#include "io/json/field.h"
#include "sinks/formats.h"

enum { API_DEFAULT_SIDE = 512 };

/* Reads whichever of `width`, `height`, `frames`, `turntable`, `outputs`, `format`, `compression`, `quality`,
 * `lossless`, `depth_scale` and `fps` the object has. The caller checks its keys.
 * `batch` says that there is a list with an entry for each frame which is not in the JSON. */
bool api_read_output_spec(api_call *call, io_field root, bool batch, api_output_spec *spec);
/* The same with other defaults for `width` and `height`. */
bool api_read_output_spec_of_size(api_call *call, io_field root, int width, int height, api_output_spec *spec);

/* For a batch whose length only its lists could tell. `pointer` names one of them. */
bool api_set_frame_count(io_field root, size_t count, const char *pointer, api_output_spec *spec);

/* A preview's `size`, if it has one. */
bool api_read_size_field(const io_field *root, int *width, int *height);
/* "256" or "320x200". A side over FR_MAX_SIDE comes out as one more than that. */
bool api_parse_size(const char *text, int *width, int *height);

/* Whether there are frames enough to repay a slower, better preparation of the meshes. */
static inline bool api_output_spec_reuses(const api_output_spec *spec) {
    return spec->frame_count >= 64;
}

#endif
