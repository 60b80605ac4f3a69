/* A body that is sent buffer by buffer from where its bytes were made, without being copied together. */
#ifndef IO_BUFFER_LIST_H
#define IO_BUFFER_LIST_H

#include "io/context.h"

/* Zeroed, it is empty. The list lives in the arena of the context that adds to it. */
typedef struct io_buffer_list {
    io_bytes *items;
    size_t count, capacity;
    size_t size; /* bytes in all buffers */
} io_buffer_list;

/* A list that needs no memory, and lasts as long as `buffer`. */
static inline io_buffer_list io_buffer_list_of(io_bytes *buffer) {
    return (io_buffer_list){buffer, .count = 1, .capacity = 1, .size = buffer->size};
}

/* Makes room for `more` buffers, so that a long list is not copied as it grows. */
bool io_buffer_list_reserve(io_context *context, io_buffer_list *list, size_t more);
/* Adds bytes that live as long as the context's arena. */
bool io_buffer_list_add(io_context *context, io_buffer_list *list, const void *data, size_t size);
/* Adds a copy, for short-lived bytes. */
bool io_buffer_list_add_copy(io_context *context, io_buffer_list *list, const void *data, size_t size);
/* Adds the buffers of `count` other lists. */
bool io_buffer_list_add_all(io_context *context, io_buffer_list *list, const io_buffer_list *lists,
                            size_t count);

/* A place in a buffer list. Start with `io_cursor at = {buffers->items}`, and take no more than it holds. */
typedef struct io_cursor {
    const io_bytes *buffer;
    size_t offset;
} io_cursor;

/* The next bytes that lie together, up to `most`. */
io_bytes io_cursor_take(io_cursor *at, size_t most);
void io_cursor_skip(io_cursor *at, size_t size);
void io_cursor_copy(io_cursor *at, void *out, size_t size);

#endif
