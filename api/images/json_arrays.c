#include "images/array.h"
#include "json/writer.h"

static void write_item(api_writer *writer, const api_array *array, size_t index) {
    if (array->type == API_ARRAY_UINT8)
        api_write_integer(writer, NULL, ((const uint8_t *)array->data)[index]);
    else if (array->type == API_ARRAY_UINT32)
        api_write_integer(writer, NULL, ((const uint32_t *)array->data)[index]);
    else if (array->type == API_ARRAY_INT32)
        api_write_integer(writer, NULL, ((const int32_t *)array->data)[index]);
    else
        api_write_float(writer, NULL, ((const float *)array->data)[index]);
}

bool api_json_arrays_write(api_context *context, int width, int height, const api_array *arrays, size_t count,
                           api_pieces *out) {
    api_writer writer = {.job = &context->job};
    api_begin_object(&writer, NULL);
    api_write_integer(&writer, "width", width);
    api_write_integer(&writer, "height", height);
    for (const api_array *array = arrays; array < arrays + count; array++) {
        api_begin_array(&writer, array->name);
        for (size_t i = 0, items = api_array_count(array); i < items && !writer.failed; i++)
            write_item(&writer, array, i);
        api_end_array(&writer);
    }
    api_end_object(&writer);
    return api_write_out(context, &writer, out);
}
