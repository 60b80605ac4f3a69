/* PNG, still and animated. */
#include "sinks/formats.h"

static io_png_options png_options(const api_output_spec *spec) {
    return (io_png_options){spec->width, spec->height, api_output_kinds[spec->outputs[0]].png_pixels,
                            spec->compression};
}

static const void *png_pixels(fr_job *job, fr_arena *scratch, const api_output_spec *spec,
                              const fr_target *canvas) {
    return api_output_kinds[spec->outputs[0]].png_form(job, scratch, canvas, spec->depth_scale);
}

/* Only the ids tell a hit at a depth of 0 from a miss. */
static void add_ids_for_depth(api_sink *sink) {
    sink->drawn[FR_OUTPUT_ID] |= sink->drawn[FR_OUTPUT_DEPTH];
}

static bool begin_still(api_sink *sink) {
    add_ids_for_depth(sink);
    return api_sink_hold_all(sink);
}

static bool finish_still(api_sink *sink) {
    io_context *context = &sink->call->context;
    io_png_options options = png_options(&sink->spec);
    const void *pixels = png_pixels(&context->job, &sink->scratch, &sink->spec, &sink->held);
    return pixels && io_png_write(context, &options, pixels, &sink->call->response.body);
}

const api_sink_type api_png_sink = {.begin = begin_still, .finish = finish_still};

static bool begin_animation(api_sink *sink) {
    add_ids_for_depth(sink);
    io_png_options options = png_options(&sink->spec);
    sink->state = io_apng_begin(&sink->call->context, &options, sink->spec.frame_count, sink->spec.fps);
    return sink->state != NULL;
}

/* A frame is compressed as soon as it is drawn, so that only one for each thread is ever held. */
static bool add_frame(fr_job *job, fr_arena *scratch, api_sink *sink, size_t frame, const fr_target *canvas) {
    const void *pixels = png_pixels(job, scratch, &sink->spec, canvas);
    return pixels && io_apng_add(job, sink->state, frame, pixels);
}

static bool finish_animation(api_sink *sink) {
    return io_apng_finish(&sink->call->context, sink->state, &sink->call->response.body);
}

const api_sink_type api_apng_sink = {.begin = begin_animation, .take = add_frame, .finish = finish_animation};
