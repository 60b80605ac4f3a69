#include "drawing/frames.h"

#include <stdatomic.h>

#include "pool/pool.h"

/* A stream's part is small enough to keep its memory flat, and brief enough to let other calls have a turn. */
enum { PART_BYTES = 8 << 20, PART_FRAMES = 256 };
static const double PART_SECONDS = 0.05;

typedef struct api_frame_loop {
    api_painter painter;
    const api_sink_type *type;
    api_sink sink;
    atomic_uint_least64_t painting, taking; /* nanoseconds, summed over the threads */

    /* Of a stream. */
    size_t next_frame, part_frames;
    double allowance; /* seconds for each frame; 0 for no limit */
    bool stopped;     /* by a failure */
} frame_loop;

static bool lay_out_canvas(fr_job *job, fr_arena *scratch, const api_sink *sink, size_t index,
                           fr_target *canvas) {
    *canvas = sink->held;
    for (int output = 0; output < FR_OUTPUT_COUNT; output++) {
        if (!sink->drawn[output])
            continue;
        size_t bytes = api_output_bytes(&sink->spec, output);
        char *held = sink->held.arrays[output];
        canvas->arrays[output] = held ? held + index * bytes : fr_arena_alloc(scratch, job, bytes, 1);
        if (!canvas->arrays[output])
            return false;
    }
    return true;
}

static bool run_frame(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    frame_loop *loop = user;
    size_t frame = loop->sink.first_held + index;
    fr_target canvas;
    double start = fr_now();
    if (!lay_out_canvas(job, scratch, &loop->sink, index, &canvas) ||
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
static bool run_batch(frame_loop *loop, size_t frames, fr_step *step) {
    api_call *call = loop->sink.call;
    double start = fr_now();
    bool ok = fr_parallel_batch(&call->context.job, frames, step, loop);
    double taking = (double)loop->taking;
    double encoding = (fr_now() - start) * taking / (1 + taking + (double)loop->painting);
    api_end_stage(call, API_STAGE_RENDER);
    call->response.seconds[API_STAGE_RENDER] -= encoding;
    call->response.seconds[API_STAGE_ENCODE] += encoding;
    return ok;
}

static bool finish(frame_loop *loop) {
    api_call *call = loop->sink.call;
    if (loop->painter.review && !loop->stopped)
        loop->painter.review(&call->context, loop->painter.user);
    bool ok = loop->type->finish(&loop->sink);
    fr_arena_free(&loop->sink.scratch);
    api_end_stage(call, API_STAGE_ENCODE);
    return ok;
}

/* ---- Streams -------------------------------------------------------------------------------------------- */

static bool run_frame_in_time(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    const frame_loop *loop = user;
    job->deadline = loop->allowance > 0 ? fr_now() + loop->allowance : 0;
    bool ok = run_frame(job, scratch, user, index);
    job->deadline = 0;
    return ok;
}

static size_t next_part_frames(const frame_loop *loop, size_t frames, double seconds) {
    uint64_t bytes = FR_MIN(PART_BYTES, loop->sink.call->context.limits.max_memory / 16);
    size_t fitting = FR_MIN(bytes / FR_MAX(api_frame_bytes(&loop->sink.spec), 1), PART_FRAMES);
    size_t brief = seconds > PART_SECONDS ? frames / 2 : seconds > PART_SECONDS / 2 ? frames : 2 * frames;
    return FR_MAX(FR_MIN(fitting, brief), 1);
}

/* After a failure the body holds the frames that came before it. */
static bool run_part(frame_loop *loop) {
    api_sink *sink = &loop->sink;
    fr_job *job = &sink->call->context.job;
    size_t frames = FR_MIN(loop->part_frames, sink->spec.frame_count - loop->next_frame);
    double start = fr_now();
    sink->call->response.body = (io_buffer_list){0};
    sink->first_held = loop->next_frame;
    if (!fr_job_check(job) || !loop->type->begin_part(sink, frames))
        return false;
    loop->allowance = job->deadline > 0 ? job->deadline - start : 0;
    job->deadline = 0;
    bool drawn = run_batch(loop, frames, run_frame_in_time);
    loop->next_frame += frames;
    loop->part_frames = next_part_frames(loop, frames, fr_now() - start);
    return loop->type->end_part(sink) && drawn;
}

/* A failure in the first frame is an ordinary one, as nothing has been sent. */
static bool begin_stream(frame_loop *loop) {
    api_call *call = loop->sink.call;
    call->waiting_loop = loop;
    loop->part_frames = 1;
    call->response.more = run_part(loop);
    return call->response.more;
}

void api_resume_frames(frame_loop *loop) {
    api_call *call = loop->sink.call;
    if (!loop->stopped && loop->next_frame < loop->sink.spec.frame_count) {
        loop->stopped = !run_part(loop);
        if (call->response.body.size)
            return;
    }
    if (!loop->stopped)
        io_clear_error(&call->context);
    call->response.more = false;
    finish(loop);
}

/* ---- Starting ------------------------------------------------------------------------------------------- */

static void end_loop(void *object) {
    frame_loop *loop = object;
    fr_arena_free(&loop->sink.scratch);
}

bool api_run_frames(api_call *call, const api_output_spec *spec, api_painter painter, void *state) {
    io_context *context = &call->context;
    frame_loop *loop = io_alloc(context, 1, sizeof *loop);
    if (!loop)
        return false;
    *loop = (frame_loop){.painter = painter,
                         .type = spec->format->sink,
                         .sink = {.call = call,
                                  .spec = *spec,
                                  .state = state,
                                  .held = {.width = spec->width, .height = spec->height},
                                  .scratch = {.budget = context->job.budget}}};
    for (size_t i = 0; i < spec->output_count; i++)
        loop->sink.drawn[spec->outputs[i]] = true;
    call->response.content_type = spec->format->content_type;
    if (!fr_arena_defer(&context->arena, &context->job, end_loop, loop) || !loop->type->begin(&loop->sink))
        return false;
    if (api_format_streams(spec->format))
        return begin_stream(loop);
    return run_batch(loop, spec->frame_count, run_frame) && finish(loop);
}
