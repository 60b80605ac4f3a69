#include "io/images/jpeg.h"

#include "sinks/formats.h"

static bool finish(api_sink *sink) {
    fr_image image = {sink->spec.width, sink->spec.height, sink->held.arrays[FR_OUTPUT_COLOR]};
    return io_jpeg_write(&sink->call->context, &image, sink->spec.quality, &sink->call->response.body);
}

const api_sink_type api_jpeg_sink = {.begin = api_sink_hold_all, .finish = finish};
