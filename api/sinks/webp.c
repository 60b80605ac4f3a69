#include "io/images/webp.h"

#include "sinks/formats.h"

static bool begin(api_sink *sink) {
    const api_output_spec *spec = &sink->spec;
    sink->state =
        io_webp_begin(&sink->call->context, &(io_webp_options){.width = spec->width,
                                                               .height = spec->height,
                                                               .frame_count = spec->frame_count,
                                                               .fps = spec->fps,
                                                               .lossless = spec->lossless,
                                                               .quality = spec->quality,
                                                               .small = spec->compression == IO_PNG_SMALL});
    return sink->state != NULL;
}

static bool take(fr_job *job, fr_arena *scratch, api_sink *sink, size_t frame, const fr_target *canvas) {
    (void)scratch;
    return io_webp_add(job, sink->state, frame, canvas->arrays[FR_OUTPUT_COLOR]);
}

static bool finish(api_sink *sink) {
    return io_webp_finish(&sink->call->context, sink->state, &sink->call->response.body);
}

const api_sink_type api_webp_sink = {.begin = begin, .take = take, .finish = finish};
