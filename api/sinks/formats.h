/* The formats in which frames are sent. A new format is one writer and one row in the table. */
#ifndef API_SINKS_FORMATS_H
#define API_SINKS_FORMATS_H

#include "call.h"
#include "drawing/outputs.h"

typedef enum api_format {
    API_FORMAT_PNG,
    API_FORMAT_JPEG,
    API_FORMAT_APNG,
    API_FORMAT_RAW,
    API_FORMAT_JSON,
    API_FORMAT_NPY,
    API_FORMAT_NPZ,
    API_FORMAT_COUNT
} api_format;

/* What a request asks to get back. */
typedef struct api_output_spec {
    int width, height;
    size_t frame_count;
    bool batch; /* arrays have a leading axis, even for one frame */
    api_output outputs[API_OUTPUT_COUNT];
    size_t output_count;
    api_format format;
    io_png_compression compression;
    int quality;
    double depth_scale, fps;
} api_output_spec;

static inline bool api_output_spec_has(const api_output_spec *spec, api_output output) {
    for (size_t i = 0; i < spec->output_count; i++)
        if (spec->outputs[i] == output)
            return true;
    return false;
}

/* Writes every pixel of every plane that the canvas has. Frames are painted from several threads at once. */
typedef bool api_painter(fr_job *job, fr_arena *scratch, void *user, size_t frame, const api_canvas *canvas);

struct api_painting;

typedef struct api_format_kind {
    const char *content_type;
    bool many_frames, many_outputs;
    enum { API_ANY_OUTPUT, API_PNG_OUTPUTS, API_COLOR_ONLY } holds;
    bool (*write)(struct api_painting *work);
} api_format_kind;

extern const char *const api_format_names[];
extern const api_format_kind api_format_kinds[API_FORMAT_COUNT];

/* Has the frames painted, and makes them the response. It ends the render and encode stages. */
bool api_reply_frames(api_call *call, const api_output_spec *spec, api_painter *paint, void *user);

#endif
