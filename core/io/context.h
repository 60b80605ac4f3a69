/* What every reader and writer works with: its job, its memory, its limits, and what it has to tell the
 * client. A function that takes a context returns false or NULL on failure, with context->job.error set. */
#ifndef IO_CONTEXT_H
#define IO_CONTEXT_H

#include <string.h>
#include <strings.h>

#include "base/arena.h"
#include "base/job.h"
#include "base/memory.h"

/* Bytes that someone else owns, with no terminator promised. Print with "%.*s" and IO_SHOWN. */
typedef struct io_bytes {
    const char *data;
    size_t size;
} io_bytes;

/* The arguments for "%.*s", cut to a length that suits a message. */
#define IO_SHOWN(bytes) (int)FR_MIN((bytes).size, 80), (bytes).data

static inline io_bytes io_bytes_of(const char *text) {
    return (io_bytes){text, strlen(text)};
}

static inline bool io_bytes_start_with(io_bytes bytes, const char *prefix) {
    size_t size = strlen(prefix);
    return bytes.size >= size && (size == 0 || memcmp(bytes.data, prefix, size) == 0);
}

static inline bool io_bytes_start_in_any_case(io_bytes bytes, const char *prefix) {
    return bytes.size >= strlen(prefix) && strncasecmp(bytes.data, prefix, strlen(prefix)) == 0;
}

static inline bool io_bytes_are(io_bytes bytes, const char *text) {
    return bytes.size == strlen(text) && io_bytes_start_with(bytes, text);
}

static inline bool io_bytes_are_in_any_case(io_bytes bytes, const char *text) {
    return bytes.size == strlen(text) && io_bytes_start_in_any_case(bytes, text);
}

/* The errors that this layer adds to the core's. */
enum { IO_UNREADABLE = FR_FIRST_CALLER_CODE, IO_UNKNOWN_KEY, IO_UNSUPPORTED_FORMAT, IO_FIRST_CALLER_CODE };

/* Every field is set; none means "no limit" by being 0. */
typedef struct io_limits {
    uint64_t max_body, max_json; /* bytes */
    uint64_t max_pixels;         /* over all frames, and for each image that is read */
    uint64_t max_triangles;      /* each triangle, line, point, node and view counts one */
    uint64_t max_memory;         /* bytes */
} io_limits;

/* Where in a file the error is. */
typedef struct io_place {
    enum { IO_NOWHERE, IO_AT_LINE, IO_AT_BYTE } unit;
    uint64_t at; /* lines count from 1, bytes from 0 */
} io_place;

enum { IO_MAX_WARNINGS = 16, IO_WARNING_SIZE = 320 };

typedef struct io_warnings {
    size_t count;
    char texts[IO_MAX_WARNINGS][IO_WARNING_SIZE]; /* may hold any bytes of a user's names */
} io_warnings;

typedef struct io_context {
    fr_job job;
    fr_arena arena; /* lives as long as the result: the response, or the cached asset */
    io_limits limits;
    uint64_t counted; /* toward max_triangles */
    io_place place;
    io_warnings warnings;
} io_context;

/* The defaults of the server's flags, but for max_memory, which depends on the machine and is UINT64_MAX. */
io_limits io_default_limits(void);

/* From the context's arena. */
static inline void *io_alloc(io_context *context, size_t count, size_t size) {
    return fr_arena_alloc(&context->arena, &context->job, count, size);
}

static inline void *io_zeroed(io_context *context, size_t count, size_t size) {
    return fr_arena_zeroed(&context->arena, &context->job, count, size);
}

char *io_printf(io_context *context, const char *format, ...) FR_PRINTF(2, 3);

/* Hands a block from fr_alloc to the context's arena. On failure the block is freed. */
static inline bool io_adopt(io_context *context, void *block) {
    return fr_arena_defer(&context->arena, &context->job, fr_free, block);
}

/* For `return io_fail(context, code, format, ...)`, with no field and no place. */
#define io_fail(context, code, ...) fr_fail(&(context)->job, code, NULL, __VA_ARGS__)
/* The same at a line or a byte of a file. The message names the format and the cause, not the place. */
#define io_fail_at_line(context, code, line, ...)                                                              \
    ((context)->place = (io_place){IO_AT_LINE, line}, io_fail(context, code, __VA_ARGS__))
#define io_fail_at_byte(context, code, byte, ...)                                                              \
    ((context)->place = (io_place){IO_AT_BYTE, byte}, io_fail(context, code, __VA_ARGS__))

/* For an error that the caller can work round. */
static inline void io_clear_error(io_context *context) {
    context->job.error = (fr_error){0};
    context->place = (io_place){0};
}

/* Adds a warning, unless it is there already or the list is full. */
void io_warn(io_context *context, const char *format, ...) FR_PRINTF(2, 3);

/* Counts triangles, lines, points, nodes or views toward max_triangles, before they are built. */
bool io_count(io_context *context, uint64_t count);

#endif
