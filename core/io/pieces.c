#include "io/pieces.h"

static bool make_room(api_context *context, api_pieces *pieces, size_t more) {
    if (pieces->count + more <= pieces->capacity)
        return true;
    size_t capacity = FR_MAX(2 * pieces->capacity, pieces->count + more + 16);
    api_bytes *items = api_alloc(context, capacity, sizeof *items);
    if (!items)
        return false;
    if (pieces->count)
        memcpy(items, pieces->items, pieces->count * sizeof *items);
    pieces->items = items;
    pieces->capacity = capacity;
    return true;
}

bool api_pieces_add(api_context *context, api_pieces *pieces, const void *data, size_t size) {
    if (size == 0)
        return true;
    if (!make_room(context, pieces, 1))
        return false;
    pieces->items[pieces->count++] = (api_bytes){data, size};
    pieces->size += size;
    return true;
}

bool api_pieces_add_copy(api_context *context, api_pieces *pieces, const void *data, size_t size) {
    void *copy = api_alloc(context, size, 1);
    return copy && api_pieces_add(context, pieces, memcpy(copy, data, size), size);
}

bool api_pieces_add_all(api_context *context, api_pieces *pieces, const api_pieces *lists, size_t count) {
    size_t more = 0;
    for (size_t i = 0; i < count; i++)
        more += lists[i].count;
    if (!make_room(context, pieces, more))
        return false;
    for (const api_pieces *list = lists; list < lists + count; list++) {
        for (size_t i = 0; i < list->count; i++)
            pieces->items[pieces->count++] = list->items[i];
        pieces->size += list->size;
    }
    return true;
}

api_bytes api_cursor_take(api_cursor *at, size_t most) {
    api_bytes taken = {at->piece->data + at->offset, FR_MIN(at->piece->size - at->offset, most)};
    at->offset += taken.size;
    if (at->offset == at->piece->size)
        *at = (api_cursor){at->piece + 1, 0};
    return taken;
}

void api_cursor_skip(api_cursor *at, size_t size) {
    while (size)
        size -= api_cursor_take(at, size).size;
}

void api_cursor_copy(api_cursor *at, void *out, size_t size) {
    while (size) {
        api_bytes taken = api_cursor_take(at, size);
        out = mempcpy(out, taken.data, taken.size);
        size -= taken.size;
    }
}
