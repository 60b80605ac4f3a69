/* The formats in which frames are sent. A new format is one sink and one row in the table. */
#ifndef API_SINKS_FORMATS_H
#define API_SINKS_FORMATS_H

#include "sinks/sink.h"

typedef struct api_format {
    const char *name, *content_type;
    const char *endings[2]; /* of a file's name: the one that is written, and perhaps another that is known */
    const api_sink_type *sink;
    enum { API_ANY_OUTPUT, API_PNG_OUTPUTS, API_COLOR_ONLY } holds;
    bool many_frames, many_outputs;
} api_format;

enum { API_MAX_FORMATS = 16 };

/* Ended by a row of zeros. */
extern const api_format api_formats[];

/* Whether frames leave as they are drawn, so that limits hold for each and not for their sum. */
static inline bool api_format_streams(const api_format *format) {
    return format->sink->begin_part != NULL;
}

/* NULL if there is none. */
const api_format *api_format_named(const char *name);

extern const api_sink_type api_png_sink, api_apng_sink, api_jpeg_sink, api_webp_sink;
extern const api_sink_type api_raw_sink, api_json_sink, api_npy_sink, api_npz_sink, api_tar_sink;

#endif
