/* A body that is sent piece by piece from where its bytes were made, without being copied together. */
#ifndef IO_PIECES_H
#define IO_PIECES_H

#include "io/context.h"

/* Zeroed, it is empty. The list lives in the arena of the context that adds to it. */
typedef struct io_pieces {
    io_bytes *items;
    size_t count, capacity;
    size_t size; /* bytes in all pieces */
} io_pieces;

/* A list that needs no memory, and lasts as long as `piece`. */
static inline io_pieces io_pieces_of(io_bytes *piece) {
    return (io_pieces){piece, .count = 1, .capacity = 1, .size = piece->size};
}

/* Adds bytes that live as long as the context's arena. */
bool io_pieces_add(io_context *context, io_pieces *pieces, const void *data, size_t size);
/* Adds a copy, for short-lived bytes. */
bool io_pieces_add_copy(io_context *context, io_pieces *pieces, const void *data, size_t size);
/* Adds the pieces of `count` other lists. */
bool io_pieces_add_all(io_context *context, io_pieces *pieces, const io_pieces *lists, size_t count);

/* A place in a list of pieces. Start with `io_cursor at = {pieces->items}`, and take no more than it holds. */
typedef struct io_cursor {
    const io_bytes *piece;
    size_t offset;
} io_cursor;

/* The next bytes that lie together, up to `most`. */
io_bytes io_cursor_take(io_cursor *at, size_t most);
void io_cursor_skip(io_cursor *at, size_t size);
void io_cursor_copy(io_cursor *at, void *out, size_t size);

#endif
