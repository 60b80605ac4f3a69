#include "io/images/array.h"
#include "io/json/writer.h"

static void write_item(io_writer *writer, io_array_type type, const void *item) {
    if (type == IO_ARRAY_UINT8)
        io_write_integer(writer, NULL, *(const uint8_t *)item);
    else if (type == IO_ARRAY_UINT32)
        io_write_integer(writer, NULL, *(const uint32_t *)item);
    else if (type == IO_ARRAY_INT32)
        io_write_integer(writer, NULL, *(const int32_t *)item);
    else
        io_write_float(writer, NULL, *(const float *)item);
}

static void write_array(io_writer *writer, const io_array *array) {
    io_cursor at = {array->numbers.items, 0};
    size_t size = io_array_type_size(array->type);
    io_begin_array(writer, array->name);
    for (size_t left = array->numbers.size; left && !writer->failed; left -= size)
        write_item(writer, array->type, io_cursor_take(&at, size).data);
    io_end_array(writer);
}

bool io_json_arrays_write(io_context *context, int width, int height, const io_array *arrays, size_t count,
                          io_buffer_list *out) {
    io_writer writer = {.job = &context->job};
    io_begin_object(&writer, NULL);
    io_write_integer(&writer, "width", width);
    io_write_integer(&writer, "height", height);
    for (size_t i = 0; i < count; i++)
        write_array(&writer, &arrays[i]);
    io_end_object(&writer);
    return io_write_out(context, &writer, out);
}
