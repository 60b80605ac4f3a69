#include "io/pieces.h"

static bool make_room(io_context *context, io_pieces *pieces, size_t more) {
    if (pieces->count + more <= pieces->capacity)
        return true;
    size_t capacity = FR_MAX(2 * pieces->capacity, pieces->count + more + 16);
    io_bytes *items = io_alloc(context, capacity, sizeof *items);
    if (!items)
        return false;
    if (pieces->count)
        memcpy(items, pieces->items, pieces->count * sizeof *items);
    pieces->items = items;
    pieces->capacity = capacity;
    return true;
}

bool io_pieces_add(io_context *context, io_pieces *pieces, const void *data, size_t size) {
    if (size == 0)
        return true;
    if (!make_room(context, pieces, 1))
        return false;
    pieces->items[pieces->count++] = (io_bytes){data, size};
    pieces->size += size;
    return true;
}

bool io_pieces_add_copy(io_context *context, io_pieces *pieces, const void *data, size_t size) {
    void *copy = io_alloc(context, size, 1);
    return copy && io_pieces_add(context, pieces, memcpy(copy, data, size), size);
}

bool io_pieces_add_all(io_context *context, io_pieces *pieces, const io_pieces *lists, size_t count) {
    size_t more = 0;
    for (size_t i = 0; i < count; i++)
        more += lists[i].count;
    if (!make_room(context, pieces, more))
        return false;
    for (const io_pieces *list = lists; list < lists + count; list++) {
        for (size_t i = 0; i < list->count; i++)
            pieces->items[pieces->count++] = list->items[i];
        pieces->size += list->size;
    }
    return true;
}

io_bytes io_cursor_take(io_cursor *at, size_t most) {
    io_bytes taken = {at->piece->data + at->offset, FR_MIN(at->piece->size - at->offset, most)};
    at->offset += taken.size;
    if (at->offset == at->piece->size)
        *at = (io_cursor){at->piece + 1, 0};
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
