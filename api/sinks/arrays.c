/* The formats that hold the numbers themselves. Frames are drawn straight into the reply, unless the batch is
 * long enough to be packed. */
#include <isa-l/crc.h>
#include <stdio.h>
#include <zlib.h>

#include "sinks/formats.h"
#include "sinks/packing.h"

/* The state of a sink that packs. Its planes are every frame of the first output, then every frame of the next.
 */
typedef struct packed_batch {
    api_packing *packing;
    uint32_t crcs[]; /* of each plane, for npz: a plane is read fastest while it is whole and in the cache */
} packed_batch;

static bool begin_in(api_sink *sink, fr_arena *arena) {
    io_context *context = &sink->call->context;
    size_t frames = sink->spec.frame_count;
    size_t frame_bytes = api_frame_bytes(&sink->spec);
    if (!api_packing_pays(context, frames, frame_bytes))
        return api_sink_hold(sink, arena, frames);
    size_t planes = sink->spec.output_count * frames;
    packed_batch *batch = fr_arena_alloc(arena, &context->job, 1, sizeof *batch + planes * sizeof *batch->crcs);
    if (!batch)
        return false;
    sink->state = batch;
    batch->packing = api_packing_begin(&context->job, arena, planes, frame_bytes * frames);
    return batch->packing != NULL;
}

static bool begin_in_reply(api_sink *sink) {
    return begin_in(sink, &sink->call->context.arena);
}

static bool begin_in_scratch(api_sink *sink) {
    return begin_in(sink, &sink->scratch);
}

static bool pack(fr_job *job, fr_arena *scratch, api_sink *sink, size_t frame, const fr_target *canvas) {
    const api_output_spec *spec = &sink->spec;
    packed_batch *batch = sink->state;
    for (size_t i = 0; batch && i < spec->output_count; i++) {
        size_t index = i * spec->frame_count + frame;
        io_bytes plane = {canvas->arrays[spec->outputs[i]], api_output_bytes(spec, spec->outputs[i])};
        if (spec->format->sink == &api_npz_sink)
            batch->crcs[index] = crc32_gzip_refl(0, (const uint8_t *)plane.data, plane.size);
        if (!api_packing_add(job, scratch, batch->packing, index, plane))
            return false;
    }
    return true;
}

static bool gather(const api_sink *sink, io_array arrays[FR_OUTPUT_COUNT]) {
    io_context *context = &sink->call->context;
    const api_output_spec *spec = &sink->spec;
    const packed_batch *batch = sink->state;
    size_t frames = spec->frame_count;
    bool ok = true;
    for (size_t i = 0; ok && i < spec->output_count; i++) {
        fr_output output = spec->outputs[i];
        arrays[i] = api_batch_array(spec, output);
        ok = batch ? io_buffer_list_add_all(context, &arrays[i].numbers, batch->packing->planes + i * frames,
                                            frames)
                   : io_buffer_list_add(context, &arrays[i].numbers, sink->held.arrays[output],
                                        frames * api_output_bytes(spec, output));
    }
    return ok;
}

static void describe_in_headers(api_call *call, const io_array *array) {
    char shape[96] = "";
    for (int axis = 0, used = 0; axis < array->rank; axis++)
        used +=
            snprintf(shape + used, sizeof shape - (size_t)used, "%s%zu", axis ? "," : "", array->shape[axis]);
    api_reply_header(call, "Frusta-Shape", "%s", shape);
    api_reply_header(call, "Frusta-Dtype", "%s", io_array_type_name(array->type));
}

static bool finish_raw(api_sink *sink) {
    io_array arrays[FR_OUTPUT_COUNT] = {0};
    if (!gather(sink, arrays))
        return false;
    describe_in_headers(sink->call, arrays);
    sink->call->response.body = arrays->numbers;
    return true;
}

static bool finish_npy(api_sink *sink) {
    io_array arrays[FR_OUTPUT_COUNT] = {0};
    if (!gather(sink, arrays))
        return false;
    describe_in_headers(sink->call, arrays);
    return io_npy_write(&sink->call->context, arrays, &sink->call->response.body);
}

static void join_crcs(const packed_batch *batch, size_t first, size_t count, io_array *array) {
    array->has_crc = true;
    for (size_t i = first; i < first + count; i++)
        array->crc =
            (uint32_t)crc32_combine(array->crc, batch->crcs[i], (z_off_t)batch->packing->planes[i].size);
}

static bool finish_npz(api_sink *sink) {
    const api_output_spec *spec = &sink->spec;
    io_array arrays[FR_OUTPUT_COUNT];
    if (!gather(sink, arrays))
        return false;
    for (size_t i = 0; sink->state && i < spec->output_count; i++)
        join_crcs(sink->state, i * spec->frame_count, spec->frame_count, &arrays[i]);
    return io_npz_write(&sink->call->context, arrays, spec->output_count, &sink->call->response.body);
}

static bool finish_json(api_sink *sink) {
    const api_output_spec *spec = &sink->spec;
    io_array arrays[FR_OUTPUT_COUNT];
    return gather(sink, arrays) && io_json_arrays_write(&sink->call->context, spec->width, spec->height, arrays,
                                                        spec->output_count, &sink->call->response.body);
}

const api_sink_type api_raw_sink = {.begin = begin_in_reply, .take = pack, .finish = finish_raw};
const api_sink_type api_npy_sink = {.begin = begin_in_reply, .take = pack, .finish = finish_npy};
const api_sink_type api_npz_sink = {.begin = begin_in_reply, .take = pack, .finish = finish_npz};
const api_sink_type api_json_sink = {.begin = begin_in_scratch, .take = pack, .finish = finish_json};
