#include "io/buffer_list.h"

bool io_buffer_list_reserve(io_context *context, io_buffer_list *list, size_t more) {
    if (list->count + more <= list->capacity)
        return true;
    size_t capacity = FR_MAX(2 * list->capacity, list->count + more + 16);
    io_bytes *items = io_alloc(context, capacity, sizeof *items);
    if (!items)
        return false;
    if (list->count)
        memcpy(items, list->items, list->count * sizeof *items);
    list->items = items;
    list->capacity = capacity;
    return true;
}

bool io_buffer_list_add(io_context *context, io_buffer_list *list, const void *data, size_t size) {
    if (size == 0)
        return true;
    if (!io_buffer_list_reserve(context, list, 1))
        return false;
    list->items[list->count++] = (io_bytes){data, size};
    list->size += size;
    return true;
}

bool io_buffer_list_add_copy(io_context *context, io_buffer_list *list, const void *data, size_t size) {
    void *copy = io_alloc(context, size, 1);
    return copy && io_buffer_list_add(context, list, memcpy(copy, data, size), size);
}

bool io_buffer_list_add_all(io_context *context, io_buffer_list *list, const io_buffer_list *lists,
                            size_t count) {
    size_t more = 0;
    for (size_t i = 0; i < count; i++)
        more += lists[i].count;
    if (!io_buffer_list_reserve(context, list, more))
        return false;
    for (const io_buffer_list *from = lists; from < lists + count; from++) {
        for (size_t i = 0; i < from->count; i++)
            list->items[list->count++] = from->items[i];
        list->size += from->size;
    }
    return true;
}

io_bytes io_cursor_take(io_cursor *at, size_t most) {
    io_bytes taken = {at->buffer->data + at->offset, FR_MIN(at->buffer->size - at->offset, most)};
    at->offset += taken.size;
    if (at->offset == at->buffer->size)
        *at = (io_cursor){at->buffer + 1, 0};
    return taken;
}

void io_cursor_skip(io_cursor *at, size_t size) {
    while (size)
        size -= io_cursor_take(at, size).size;
}

void io_cursor_copy(io_cursor *at, void *out, size_t size) {
    while (size) {
        io_bytes taken = io_cursor_take(at, size);
        out = mempcpy(out, taken.data, taken.size);
        size -= taken.size;
    }
}
