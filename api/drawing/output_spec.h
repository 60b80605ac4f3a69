/* What a request asks to get back, and the shapes of its arrays. */
#ifndef API_DRAWING_OUTPUT_SPEC_H
#define API_DRAWING_OUTPUT_SPEC_H

#include "drawing/outputs.h"

typedef struct api_output_spec {
    int width, height;
    size_t frame_count, object_count;
    bool batch; /* arrays have a leading axis, even for one frame */
    fr_output outputs[FR_OUTPUT_COUNT];
    size_t output_count;
    const struct api_format *format;
    io_png_compression compression;
    int quality;
    bool lossless; /* of WebP */
    double depth_scale, fps;
} api_output_spec;

static inline bool api_output_spec_has(const api_output_spec *spec, fr_output output) {
    for (size_t i = 0; i < spec->output_count; i++)
        if (spec->outputs[i] == output)
            return true;
    return false;
}

/* The name, type and shape of one frame of an output, with no numbers. This alone knows an output's shape. */
io_array api_frame_array(const api_output_spec *spec, fr_output output);
/* The same for all frames, with a leading axis if they are a batch. */
io_array api_batch_array(const api_output_spec *spec, fr_output output);

/* Of one frame of an output. */
size_t api_output_bytes(const api_output_spec *spec, fr_output output);
/* Of one frame of all outputs. */
size_t api_frame_bytes(const api_output_spec *spec);

#endif
