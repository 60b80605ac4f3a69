#include "files.h"

#include "errors.h"
#include "io/disk/output.h"

bool cli_write_file(io_context *context, const char *path, const io_buffer_list *content) {
    io_output output;
    if (!io_output_open(context, path, API_STORAGE_FAILED, &output))
        return false;
    bool written = io_output_write(&output, content) && io_output_keep(&output);
    io_output_close(&output);
    return written;
}

bool cli_join(io_context *context, const io_buffer_list *buffers, io_bytes *whole) {
    char *copy = io_alloc(context, buffers->size, 1);
    if (copy)
        io_cursor_copy(&(io_cursor){buffers->items, 0}, copy, buffers->size);
    *whole = (io_bytes){copy, buffers->size};
    return copy != NULL;
}
