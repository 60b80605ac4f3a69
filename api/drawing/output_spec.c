#include "drawing/output_spec.h"

io_array api_frame_array(const api_output_spec *spec, fr_output output) {
    const fr_output_kind *kind = &fr_output_kinds[output];
    io_array array = {.name = fr_output_names[output], .type = api_output_type(output)};
    if (kind->extent != FR_EACH_PIXEL)
        array.shape[array.rank++] = spec->object_count;
    if (kind->extent != FR_EACH_OBJECT) {
        array.shape[array.rank++] = (size_t)spec->height;
        array.shape[array.rank++] = (size_t)spec->width;
    }
    if (kind->channels > 1)
        array.shape[array.rank++] = (size_t)kind->channels;
    return array;
}

io_array api_batch_array(const api_output_spec *spec, fr_output output) {
    io_array array = api_frame_array(spec, output);
    if (spec->batch) {
        memmove(array.shape + 1, array.shape, (size_t)array.rank++ * sizeof *array.shape);
        array.shape[0] = spec->frame_count;
    }
    return array;
}

size_t api_output_bytes(const api_output_spec *spec, fr_output output) {
    io_array array = api_frame_array(spec, output);
    size_t bytes = io_array_type_size(array.type);
    for (int axis = 0; axis < array.rank; axis++)
        bytes *= array.shape[axis];
    return bytes;
}

size_t api_frame_bytes(const api_output_spec *spec) {
    size_t bytes = 0;
    for (size_t i = 0; i < spec->output_count; i++)
        bytes += api_output_bytes(spec, spec->outputs[i]);
    return bytes;
}
