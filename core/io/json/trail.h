/* A quick walk over the brackets of JSON text that knows where in the tree it is. It checks no syntax. */
#ifndef IO_JSON_TRAIL_H
#define IO_JSON_TRAIL_H

#include "io/context.h"

enum { API_MAX_JSON_DEPTH = 128 };

/* An open object or array, and the member of it that the walk is in. */
typedef struct api_level {
    bool is_object;
    size_t index;
    api_bytes key; /* as written, with any escapes */
} api_level;

/* Start with `api_trail trail = {.rest = text}`. */
typedef struct api_trail {
    api_bytes rest;
    int depth;
    api_level levels[API_MAX_JSON_DEPTH + 2]; /* from 1 to `depth` */
} api_trail;

/* Goes on to just after the next opening bracket; false at the end. The depth must be within the limit. */
bool api_trail_enter(api_trail *trail);

#endif
