#include "io/images/array.h"
#include "io/json/writer.h"

static void write_item(api_writer *writer, api_array_type type, const void *item) {
    if (type == API_ARRAY_UINT8)
        api_write_integer(writer, NULL, *(const uint8_t *)item);
    else if (type == API_ARRAY_UINT32)
        api_write_integer(writer, NULL, *(const uint32_t *)item);
    else if (type == API_ARRAY_INT32)
        api_write_integer(writer, NULL, *(const int32_t *)item);
    else
        api_write_float(writer, NULL, *(const float *)item);
}

static void write_array(api_writer *writer, const api_array *array) {
    api_cursor at = {array->numbers.items, 0};
    size_t size = api_array_type_size(array->type);
    api_begin_array(writer, array->name);
    for (size_t left = array->numbers.size; left && !writer->failed; left -= size)
        write_item(writer, array->type, api_cursor_take(&at, size).data);
    api_end_array(writer);
}

bool api_json_arrays_write(api_context *context, int width, int height, const api_array *arrays, size_t count,
                           api_pieces *out) {
    api_writer writer = {.job = &context->job};
    api_begin_object(&writer, NULL);
    api_write_integer(&writer, "width", width);
    api_write_integer(&writer, "height", height);
    for (size_t i = 0; i < count; i++)
        write_array(&writer, &arrays[i]);
    api_end_object(&writer);
    return api_write_out(context, &writer, out);
}
