/* A body that is sent piece by piece from where its bytes were made, without being copied together. */
#ifndef API_PIECES_H
#define API_PIECES_H

#include "context.h"

/* Zeroed, it is empty. The list lives in the arena of the context that adds to it. */
typedef struct api_pieces {
    api_bytes *items;
    size_t count, capacity;
    size_t size; /* bytes in all pieces */
} api_pieces;

/* Adds bytes that live as long as the context's arena. */
bool api_pieces_add(api_context *context, api_pieces *pieces, const void *data, size_t size);
/* Adds a copy, for short-lived bytes. */
bool api_pieces_add_copy(api_context *context, api_pieces *pieces, const void *data, size_t size);

#endif
