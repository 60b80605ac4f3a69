/* What every piece of request handling works with: its job, its memory, its limits, and what it has to tell the
 * client. A function that takes a context returns false or NULL on failure, with context->job.error set. */
#ifndef IO_CONTEXT_H
#define IO_CONTEXT_H

#include <string.h>
#include <strings.h>

#include "base/arena.h"
#include "base/job.h"
#include "base/memory.h"

/* Bytes that someone else owns, with no terminator promised. Print with "%.*s" and API_SHOWN. */
typedef struct api_bytes {
    const char *data;
    size_t size;
} api_bytes;

/* The arguments for "%.*s", cut to a length that suits a message. */
#define API_SHOWN(bytes) (int)FR_MIN((bytes).size, 80), (bytes).data

static inline api_bytes api_bytes_of(const char *text) {
    return (api_bytes){text, strlen(text)};
}

static inline bool api_bytes_start_with(api_bytes bytes, const char *prefix) {
    size_t size = strlen(prefix);
    return bytes.size >= size && (size == 0 || memcmp(bytes.data, prefix, size) == 0);
}

static inline bool api_bytes_start_in_any_case(api_bytes bytes, const char *prefix) {
    return bytes.size >= strlen(prefix) && strncasecmp(bytes.data, prefix, strlen(prefix)) == 0;
}

static inline bool api_bytes_are(api_bytes bytes, const char *text) {
    return bytes.size == strlen(text) && api_bytes_start_with(bytes, text);
}

static inline bool api_bytes_are_in_any_case(api_bytes bytes, const char *text) {
    return bytes.size == strlen(text) && api_bytes_start_in_any_case(bytes, text);
}

/* The errors that this layer adds to the core's. */
enum {
    API_UNREADABLE = FR_FIRST_CALLER_CODE,
    API_UNKNOWN_KEY,
    API_UNSUPPORTED_FORMAT,
    API_UNAUTHORIZED,
    API_NOT_FOUND,
    API_ASSET_NOT_FOUND,
    API_METHOD_NOT_ALLOWED,
    API_OVERLOADED,
    API_STORAGE_FULL,
    API_STORAGE_FAILED,
    API_PRECONDITION_FAILED,
    API_NOT_IMPLEMENTED,
    API_ASSET_DAMAGED
};

/* Every field is set; none means "no limit" by being 0. */
typedef struct api_limits {
    uint64_t max_body, max_json; /* bytes */
    uint64_t max_pixels;         /* over all frames, and for each image that is read */
    uint64_t max_triangles;      /* each triangle, line, point, node and view counts one */
    uint64_t max_memory;         /* bytes */
} api_limits;

/* Where in a file the error is. */
typedef struct api_place {
    enum { API_NOWHERE, API_AT_LINE, API_AT_BYTE } unit;
    uint64_t at; /* lines count from 1, bytes from 0 */
} api_place;

enum { API_MAX_WARNINGS = 16, API_WARNING_SIZE = 320 };

typedef struct api_warnings {
    size_t count;
    char texts[API_MAX_WARNINGS][API_WARNING_SIZE]; /* may hold any bytes of a user's names */
} api_warnings;

typedef struct api_context {
    fr_job job;
    fr_arena arena; /* lives as long as the result: the response, or the cached asset */
    api_limits limits;
    uint64_t counted; /* toward max_triangles */
    api_place place;
    api_warnings warnings;
} api_context;

/* The defaults of the server's flags, but for max_memory, which depends on the machine and is UINT64_MAX. */
api_limits api_default_limits(void);

/* From the context's arena. */
static inline void *api_alloc(api_context *context, size_t count, size_t size) {
    return fr_arena_alloc(&context->arena, &context->job, count, size);
}

static inline void *api_zeroed(api_context *context, size_t count, size_t size) {
    return fr_arena_zeroed(&context->arena, &context->job, count, size);
}

char *api_printf(api_context *context, const char *format, ...) FR_PRINTF(2, 3);

/* Hands a block from fr_alloc to the context's arena. On failure the block is freed. */
static inline bool api_adopt(api_context *context, void *block) {
    return fr_arena_defer(&context->arena, &context->job, fr_free, block);
}

/* For `return api_fail(context, code, format, ...)`, with no field and no place. */
#define api_fail(context, code, ...) fr_fail(&(context)->job, code, NULL, __VA_ARGS__)
/* The same at a line or a byte of a file. The message names the format and the cause, not the place. */
#define api_fail_at_line(context, code, line, ...)                                                             \
    ((context)->place = (api_place){API_AT_LINE, line}, api_fail(context, code, __VA_ARGS__))
#define api_fail_at_byte(context, code, byte, ...)                                                             \
    ((context)->place = (api_place){API_AT_BYTE, byte}, api_fail(context, code, __VA_ARGS__))

/* For an error that the caller can work round. */
static inline void api_clear_error(api_context *context) {
    context->job.error = (fr_error){0};
    context->place = (api_place){0};
}

/* Adds a warning, unless it is there already or the list is full. */
void api_warn(api_context *context, const char *format, ...) FR_PRINTF(2, 3);

/* Counts triangles, lines, points, nodes or views toward max_triangles, before they are built. */
bool api_count(api_context *context, uint64_t count);

#endif
