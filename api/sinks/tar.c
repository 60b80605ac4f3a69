/* A stream of frames in WebDataset's layout: 000000.color.png, 000000.depth.npy, and so on. */
#include "sinks/tar.h"

#include <stdio.h>

#include "io/tar.h"
#include "problem.h"
#include "sinks/formats.h"

enum { SCRATCH_KEPT = 16 << 20 }; /* so that each part is drawn into the pages of the last */

typedef struct tar_frame {
    fr_arena arena;
    io_buffer_list members; /* empty until the frame has been taken */
} tar_frame;

typedef struct tar_stream {
    tar_frame *frames; /* of the present part, in the sink's scratch */
    size_t frame_count;
    size_t sent; /* frames, in all parts so far */
    /* Set aside at the start, so that even a lack of memory can be told. */
    char ending[IO_TAR_BLOCK + API_TAR_STATUS_SIZE + IO_TAR_BLOCK + IO_TAR_END];
} tar_stream;

static bool begin(api_sink *sink) {
    sink->state = io_zeroed(&sink->call->context, 1, sizeof(tar_stream));
    return sink->state != NULL;
}

static void end_frames(void *object) {
    tar_stream *stream = object;
    while (stream->frame_count)
        fr_arena_free(&stream->frames[--stream->frame_count].arena);
}

/* Arrays are drawn straight into the part. Colour is not, as only its PNG is sent. */
static bool begin_part(api_sink *sink, size_t frames) {
    tar_stream *stream = sink->state;
    fr_job *job = &sink->call->context.job;
    fr_arena_reset(&sink->scratch, SCRATCH_KEPT);
    for (size_t i = 0; i < sink->spec.output_count; i++) {
        fr_output output = sink->spec.outputs[i];
        if (output != FR_OUTPUT_COLOR && !api_sink_hold_output(sink, &sink->scratch, output, frames))
            return false;
    }
    stream->frames = fr_arena_zeroed(&sink->scratch, job, frames, sizeof *stream->frames);
    stream->frame_count = stream->frames ? frames : 0;
    return stream->frames && fr_arena_defer(&sink->scratch, job, end_frames, stream);
}

static bool encode(io_context *context, const api_output_spec *spec, fr_output output, const void *plane,
                   io_buffer_list *file) {
    if (output == FR_OUTPUT_COLOR)
        return io_png_write(context,
                            &(io_png_options){spec->width, spec->height, IO_PNG_RGBA8, spec->compression},
                            plane, file);
    io_array array = api_frame_array(spec, output);
    return io_buffer_list_add(context, &array.numbers, plane, api_output_bytes(spec, output)) &&
           io_npy_write(context, &array, file);
}

static bool add_member(io_context *context, size_t frame, fr_output output, const io_buffer_list *file,
                       io_buffer_list *members) {
    static const char zeros[IO_TAR_BLOCK];
    char name[64];
    char header[IO_TAR_BLOCK];
    snprintf(name, sizeof name, "%06zu.%s.%s", frame, fr_output_names[output],
             output == FR_OUTPUT_COLOR ? "png" : "npy");
    io_tar_write_header(header, name, file->size);
    return io_buffer_list_add_copy(context, members, header, sizeof header) &&
           io_buffer_list_add_all(context, members, file, 1) &&
           io_buffer_list_add(context, members, zeros, io_tar_padding(file->size));
}

static bool take(fr_job *job, fr_arena *scratch, api_sink *sink, size_t frame, const fr_target *canvas) {
    (void)scratch;
    const tar_stream *stream = sink->state;
    const api_output_spec *spec = &sink->spec;
    io_context context = {.job = *job, .arena = {.budget = job->budget}};
    io_buffer_list members = {0};
    bool ok = true;
    for (const fr_output *output = spec->outputs; ok && output < spec->outputs + spec->output_count; output++) {
        io_buffer_list file = {0};
        ok = encode(&context, spec, *output, canvas->arrays[*output], &file) &&
             add_member(&context, frame, *output, &file, &members);
    }
    stream->frames[frame - sink->first_held] = (tar_frame){context.arena, ok ? members : (io_buffer_list){0}};
    if (!ok)
        job->error = context.job.error;
    return ok;
}

static bool end_part(api_sink *sink) {
    tar_stream *stream = sink->state;
    io_context *context = &sink->call->context;
    io_buffer_list body = {0};
    size_t taken = 0;
    while (taken < stream->frame_count && stream->frames[taken].members.size)
        body.capacity += stream->frames[taken++].members.count;
    /* With all its room made here, the list takes nothing from the call's arena, which would grow for ever. */
    body.items = fr_arena_alloc(&sink->scratch, &context->job, body.capacity, sizeof *body.items);
    for (size_t i = 0; i < taken; i++)
        if (!body.items || !io_buffer_list_add_all(context, &body, &stream->frames[i].members, 1))
            return false;
    sink->call->response.body = body;
    stream->sent += taken;
    return true;
}

static bool finish(api_sink *sink) {
    tar_stream *stream = sink->state;
    api_call *call = sink->call;
    const io_warnings *warnings = &call->context.warnings;
    io_writer writer = {.job = &call->context.job,
                        .text = {stream->ending + IO_TAR_BLOCK, 0, API_TAR_STATUS_SIZE}};
    io_begin_object(&writer, NULL);
    io_write_integer(&writer, "frames", (int64_t)stream->sent);
    io_begin_array(&writer, "warnings");
    for (size_t i = 0; i < warnings->count; i++)
        io_write_string(&writer, NULL, warnings->texts[i]);
    io_end_array(&writer);
    if (call->context.job.error.code)
        call->response.code = api_write_problem(call, &writer, "error")->code;
    io_end_object(&writer);
    size_t size = writer.text.size;
    io_tar_write_header(stream->ending, API_TAR_STATUS_NAME, size);
    api_reply_body(call, call->response.content_type,
                   (io_bytes){stream->ending, IO_TAR_BLOCK + size + io_tar_padding(size) + IO_TAR_END});
    return true;
}

const api_sink_type api_tar_sink = {begin, take, finish, begin_part, end_part};
