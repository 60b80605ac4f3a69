#include "pieces.h"

static bool make_room(api_context *context, api_pieces *pieces) {
    if (pieces->count < pieces->capacity)
        return true;
    size_t capacity = FR_MAX(2 * pieces->capacity, 16);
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
    if (!make_room(context, pieces))
        return false;
    pieces->items[pieces->count++] = (api_bytes){data, size};
    pieces->size += size;
    return true;
}

bool api_pieces_add_copy(api_context *context, api_pieces *pieces, const void *data, size_t size) {
    void *copy = api_alloc(context, size, 1);
    return copy && api_pieces_add(context, pieces, memcpy(copy, data, size), size);
}
