/* A body that is sent piece by piece from where its bytes were made, without being copied together. */
#ifndef IO_PIECES_H
#define IO_PIECES_H

#include "io/context.h"

/* Zeroed, it is empty. The list lives in the arena of the context that adds to it. */
typedef struct api_pieces {
    api_bytes *items;
    size_t count, capacity;
    size_t size; /* bytes in all pieces */
} api_pieces;

/* A list that needs no memory, and lasts as long as `piece`. */
static inline api_pieces api_pieces_of(api_bytes *piece) {
    return (api_pieces){piece, .count = 1, .capacity = 1, .size = piece->size};
}

/* Adds bytes that live as long as the context's arena. */
bool api_pieces_add(api_context *context, api_pieces *pieces, const void *data, size_t size);
/* Adds a copy, for short-lived bytes. */
bool api_pieces_add_copy(api_context *context, api_pieces *pieces, const void *data, size_t size);
/* Adds the pieces of `count` other lists. */
bool api_pieces_add_all(api_context *context, api_pieces *pieces, const api_pieces *lists, size_t count);

/* A place in a list of pieces. Start with `api_cursor at = {pieces->items}`, and take no more than it holds. */
typedef struct api_cursor {
    const api_bytes *piece;
    size_t offset;
} api_cursor;

/* The next bytes that lie together, up to `most`. */
api_bytes api_cursor_take(api_cursor *at, size_t most);
void api_cursor_skip(api_cursor *at, size_t size);
void api_cursor_copy(api_cursor *at, void *out, size_t size);

#endif
