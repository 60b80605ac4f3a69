#include "sinks/formats.h"

#include <stdatomic.h>
#include <stdio.h>

#include "sinks/packing.h"
#include "io/images/jpeg.h"
#include "pool/pool.h"

typedef struct api_painting {
    api_call *call;
    const api_output_spec *spec;
    api_painter *paint;
    void *user;
    fr_arena scratch;  /* for pixels that the reply does not refer to */
    api_canvas canvas; /* every frame, one after another in each plane */
    io_apng *apng;
    api_packing *packing;                               /* every frame of the first output, then of the next */
    atomic_uint_least64_t nanoseconds[API_STAGE_COUNT]; /* of an animation, summed over the threads */
} painting;

static bool paint_frame(fr_job *job, fr_arena *scratch, void *user, size_t frame) {
    const painting *work = user;
    api_canvas canvas = work->canvas;
    for (int output = 0; output < API_OUTPUT_COUNT; output++)
        if (canvas.planes[output])
            canvas.planes[output] = (char *)canvas.planes[output] + frame * api_canvas_bytes(&canvas, output);
    return work->paint(job, scratch, work->user, frame, &canvas);
}

static bool paint_in_render_stage(painting *work, fr_step *paint) {
    bool ok = fr_parallel_batch(&work->call->context.job, work->spec->frame_count, paint, work);
    api_end_stage(work->call, API_STAGE_RENDER);
    return ok;
}

static bool paint_all(painting *work, fr_arena *arena) {
    const api_output_spec *spec = work->spec;
    fr_job *job = &work->call->context.job;
    for (size_t i = 0; i < spec->output_count; i++) {
        api_output output = spec->outputs[i];
        work->canvas.planes[output] =
            fr_arena_alloc(arena, job, spec->frame_count, api_canvas_bytes(&work->canvas, output));
        if (!work->canvas.planes[output])
            return false;
    }
    return paint_in_render_stage(work, paint_frame);
}

/* ---- Pictures ------------------------------------------------------------------------------------------- */

static io_png_options png_options(const api_output_spec *spec) {
    return (io_png_options){spec->width, spec->height, api_output_kinds[spec->outputs[0]].png_pixels,
                            spec->compression};
}

static bool add_ids_for_depth(fr_job *job, fr_arena *arena, api_canvas *canvas, api_output output) {
    return output != API_OUTPUT_DEPTH || api_canvas_add(job, arena, canvas, API_OUTPUT_ID);
}

static bool write_png(painting *work) {
    io_context *context = &work->call->context;
    api_output output = work->spec->outputs[0];
    if (!add_ids_for_depth(&context->job, &work->scratch, &work->canvas, output) ||
        !paint_all(work, &work->scratch))
        return false;
    io_png_options options = png_options(work->spec);
    const void *pixels = api_output_kinds[output].png_form(&context->job, &work->scratch, &work->canvas,
                                                           work->spec->depth_scale);
    return pixels && io_png_write(context, &options, pixels, &work->call->response.body);
}

static bool write_jpeg(painting *work) {
    const api_canvas *canvas = &work->canvas;
    return paint_all(work, &work->scratch) &&
           io_jpeg_write(&work->call->context,
                         &(fr_image){canvas->width, canvas->height, canvas->planes[API_OUTPUT_COLOR]},
                         work->spec->quality, &work->call->response.body);
}

/* A frame is compressed as soon as it is painted, so that only one for each thread is ever held. */
static bool animate_frame(fr_job *job, fr_arena *scratch, void *user, size_t frame) {
    painting *work = user;
    api_output output = work->spec->outputs[0];
    api_canvas canvas = work->canvas;
    double start = fr_now();
    if (!api_canvas_add(job, scratch, &canvas, output) || !add_ids_for_depth(job, scratch, &canvas, output) ||
        !work->paint(job, scratch, work->user, frame, &canvas))
        return false;
    double painted = fr_now();
    const void *pixels = api_output_kinds[output].png_form(job, scratch, &canvas, work->spec->depth_scale);
    bool ok = pixels && io_apng_add(job, work->apng, frame, pixels);
    work->nanoseconds[API_STAGE_RENDER] += (uint64_t)(1e9 * (painted - start));
    work->nanoseconds[API_STAGE_ENCODE] += (uint64_t)(1e9 * (fr_now() - painted));
    return ok;
}

static bool write_apng(painting *work) {
    api_call *call = work->call;
    io_png_options options = png_options(work->spec);
    work->apng = io_apng_begin(&call->context, &options, work->spec->frame_count, work->spec->fps);
    double start = fr_now();
    if (!work->apng || !fr_parallel_batch(&call->context.job, work->spec->frame_count, animate_frame, work))
        return false;
    /* The two stages ran side by side, so the time is shared out as the threads spent it. */
    double encoding = (double)work->nanoseconds[API_STAGE_ENCODE];
    double share = (fr_now() - start) * encoding / (1 + encoding + (double)work->nanoseconds[API_STAGE_RENDER]);
    api_end_stage(call, API_STAGE_RENDER);
    call->response.seconds[API_STAGE_RENDER] -= share;
    call->response.seconds[API_STAGE_ENCODE] += share;
    return io_apng_finish(&call->context, work->apng, &call->response.body);
}

/* ---- Arrays --------------------------------------------------------------------------------------------- */

static bool pack_frame(fr_job *job, fr_arena *scratch, void *user, size_t frame) {
    const painting *work = user;
    const api_output_spec *spec = work->spec;
    api_canvas canvas = work->canvas;
    for (size_t i = 0; i < spec->output_count; i++)
        if (!api_canvas_add(job, scratch, &canvas, spec->outputs[i]))
            return false;
    bool ok = work->paint(job, scratch, work->user, frame, &canvas);
    for (size_t i = 0; ok && i < spec->output_count; i++) {
        api_output output = spec->outputs[i];
        io_bytes plane = {canvas.planes[output], api_canvas_bytes(&canvas, output)};
        ok = api_packing_add(job, scratch, work->packing, i * spec->frame_count + frame, plane);
    }
    return ok;
}

static bool paint_numbers(painting *work, fr_arena *arena) {
    const api_output_spec *spec = work->spec;
    fr_job *job = &work->call->context.job;
    size_t frames = spec->frame_count, frame_bytes = 0;
    for (size_t i = 0; i < spec->output_count; i++)
        frame_bytes += api_canvas_bytes(&work->canvas, spec->outputs[i]);
    if (!api_packing_pays(&work->call->context, frames, frame_bytes))
        return paint_all(work, arena);
    work->packing = api_packing_begin(job, arena, spec->output_count * frames, frame_bytes * frames);
    return work->packing && paint_in_render_stage(work, pack_frame);
}

static bool make_array(const painting *work, size_t index, io_array *array) {
    const api_output_spec *spec = work->spec;
    api_output output = spec->outputs[index];
    const api_output_kind *kind = &api_output_kinds[output];
    *array = (io_array){.name = api_output_names[output], .type = kind->type};
    if (spec->batch)
        array->shape[array->rank++] = spec->frame_count;
    array->shape[array->rank++] = (size_t)spec->height;
    array->shape[array->rank++] = (size_t)spec->width;
    if (kind->channels > 1)
        array->shape[array->rank++] = (size_t)kind->channels;
    io_context *context = &work->call->context;
    size_t frames = spec->frame_count;
    return work->packing ? io_buffer_list_add_all(context, &array->numbers,
                                                  work->packing->planes + index * frames, frames)
                         : io_buffer_list_add(context, &array->numbers, work->canvas.planes[output],
                                              frames * api_canvas_bytes(&work->canvas, output));
}

static bool paint_arrays(painting *work, fr_arena *arena, io_array arrays[API_OUTPUT_COUNT]) {
    bool ok = paint_numbers(work, arena);
    for (size_t i = 0; ok && i < work->spec->output_count; i++)
        ok = make_array(work, i, &arrays[i]);
    return ok;
}

static bool paint_described_array(painting *work, io_array arrays[API_OUTPUT_COUNT]) {
    if (!paint_arrays(work, &work->call->context.arena, arrays))
        return false;
    char shape[96] = "";
    for (int axis = 0, used = 0; axis < arrays->rank; axis++)
        used +=
            snprintf(shape + used, sizeof shape - (size_t)used, "%s%zu", axis ? "," : "", arrays->shape[axis]);
    api_reply_header(work->call, "Frusta-Shape", "%s", shape);
    api_reply_header(work->call, "Frusta-Dtype", "%s", io_array_type_name(arrays->type));
    return true;
}

static bool write_raw(painting *work) {
    io_array arrays[API_OUTPUT_COUNT] = {0};
    return paint_described_array(work, arrays) &&
           io_buffer_list_add_all(&work->call->context, &work->call->response.body, &arrays->numbers, 1);
}

static bool write_npy(painting *work) {
    io_array arrays[API_OUTPUT_COUNT] = {0};
    return paint_described_array(work, arrays) &&
           io_npy_write(&work->call->context, arrays, &work->call->response.body);
}

static bool write_npz(painting *work) {
    io_context *context = &work->call->context;
    io_array arrays[API_OUTPUT_COUNT];
    return paint_arrays(work, &context->arena, arrays) &&
           io_npz_write(context, arrays, work->spec->output_count, &work->call->response.body);
}

static bool write_json(painting *work) {
    const api_output_spec *spec = work->spec;
    io_array arrays[API_OUTPUT_COUNT];
    return paint_arrays(work, &work->scratch, arrays) &&
           io_json_arrays_write(&work->call->context, spec->width, spec->height, arrays, spec->output_count,
                                &work->call->response.body);
}

const char *const api_format_names[] = {"png", "jpeg", "apng", "raw", "json", "npy", "npz", NULL};

const api_format_kind api_format_kinds[API_FORMAT_COUNT] = {
    [API_FORMAT_PNG] = {"image/png", false, false, API_PNG_OUTPUTS, write_png},
    [API_FORMAT_JPEG] = {"image/jpeg", false, false, API_COLOR_ONLY, write_jpeg},
    [API_FORMAT_APNG] = {"image/apng", true, false, API_PNG_OUTPUTS, write_apng},
    [API_FORMAT_RAW] = {"application/octet-stream", true, false, API_ANY_OUTPUT, write_raw},
    [API_FORMAT_JSON] = {"application/json", true, true, API_ANY_OUTPUT, write_json},
    [API_FORMAT_NPY] = {"application/x-npy", true, false, API_ANY_OUTPUT, write_npy},
    [API_FORMAT_NPZ] = {"application/x-npz", true, true, API_ANY_OUTPUT, write_npz},
};

bool api_reply_frames(api_call *call, const api_output_spec *spec, api_painter *paint, void *user) {
    const api_format_kind *format = &api_format_kinds[spec->format];
    painting work = {.call = call,
                     .spec = spec,
                     .paint = paint,
                     .user = user,
                     .scratch = {.budget = call->context.job.budget},
                     .canvas = {.width = spec->width, .height = spec->height}};
    call->response.content_type = format->content_type;
    bool ok = format->write(&work);
    fr_arena_free(&work.scratch);
    api_end_stage(call, API_STAGE_ENCODE);
    return ok;
}
