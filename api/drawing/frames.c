#include "drawing/frames.h"

#include <stdatomic.h>

#include "pool/pool.h"

typedef struct frame_loop {
    api_painter painter;
    const api_sink_type *type;
    api_sink sink;
    atomic_uint_least64_t painting, taking; /* nanoseconds, summed over the threads */
} frame_loop;

static bool lay_out_canvas(fr_job *job, fr_arena *scratch, const api_sink *sink, size_t frame,
                           fr_target *canvas) {
    *canvas = sink->held;
    for (int output = 0; output < FR_OUTPUT_COUNT; output++) {
        if (!sink->drawn[output])
            continue;
        size_t bytes = api_output_bytes(&sink->spec, output);
        char *held = sink->held.arrays[output];
        canvas->arrays[output] = held ? held + frame * bytes : fr_arena_alloc(scratch, job, bytes, 1);
        if (!canvas->arrays[output])
            return false;
    }
    return true;
}

static bool run_frame(fr_job *job, fr_arena *scratch, void *user, size_t frame) {
    frame_loop *loop = user;
    fr_target canvas;
    double start = fr_now();
    if (!lay_out_canvas(job, scratch, &loop->sink, frame, &canvas) ||
        !loop->painter.paint(job, scratch, loop->painter.user, frame, &canvas))
        return false;
    if (!loop->type->take)
        return true;
    double painted = fr_now();
    bool taken = loop->type->take(job, scratch, &loop->sink, frame, &canvas);
    loop->painting += (uint64_t)(1e9 * (painted - start));
    loop->taking += (uint64_t)(1e9 * (fr_now() - painted));
    return taken;
}

/* Painting and encoding run side by side, so their time is shared out as the threads spent it. */
static bool run_batch(frame_loop *loop) {
    api_call *call = loop->sink.call;
    double start = fr_now();
    bool ok = fr_parallel_batch(&call->context.job, loop->sink.spec.frame_count, run_frame, loop);
    double taking = (double)loop->taking;
    double encoding = (fr_now() - start) * taking / (1 + taking + (double)loop->painting);
    api_end_stage(call, API_STAGE_RENDER);
    call->response.seconds[API_STAGE_RENDER] -= encoding;
    call->response.seconds[API_STAGE_ENCODE] += encoding;
    return ok;
}

bool api_run_frames(api_call *call, const api_output_spec *spec, api_painter painter, void *state) {
    frame_loop loop = {.painter = painter,
                       .type = spec->format->sink,
                       .sink = {.call = call,
                                .spec = *spec,
                                .state = state,
                                .held = {.width = spec->width, .height = spec->height},
                                .scratch = {.budget = call->context.job.budget}}};
    for (size_t i = 0; i < spec->output_count; i++)
        loop.sink.drawn[spec->outputs[i]] = true;
    call->response.content_type = spec->format->content_type;
    bool ok = loop.type->begin(&loop.sink) && run_batch(&loop) && loop.type->finish(&loop.sink);
    fr_arena_free(&loop.sink.scratch);
    api_end_stage(call, API_STAGE_ENCODE);
    if (ok && painter.review)
        painter.review(&call->context, painter.user);
    return ok;
}
