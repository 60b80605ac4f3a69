/* A quick walk over the brackets of JSON text that knows where in the tree it is. It checks no syntax. */
#ifndef IO_JSON_TRAIL_H
#define IO_JSON_TRAIL_H

#include "io/context.h"

enum { IO_MAX_JSON_DEPTH = 128 };

/* An open object or array, and the member of it that the walk is in. */
typedef struct io_level {
    bool is_object;
    size_t index;
    io_bytes key; /* as written, with any escapes */
} io_level;

/* Start with `io_trail trail = {.rest = text}`. */
typedef struct io_trail {
    io_bytes rest;
    int depth;
    io_level levels[IO_MAX_JSON_DEPTH + 2]; /* from 1 to `depth` */
} io_trail;

/* Goes on to just after the next opening bracket; false at the end. The depth must be within the limit. */
bool io_trail_enter(io_trail *trail);

#endif
