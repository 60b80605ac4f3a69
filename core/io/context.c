#include "io/context.h"

#include <inttypes.h>
#include <stdio.h>

io_limits io_default_limits(void) {
    return (io_limits){.max_body = 256 << 20,
                       .max_json = 64 << 20,
                       .max_pixels = 128000000,
                       .max_triangles = 100000000,
                       .max_memory = UINT64_MAX};
}

char *io_printf(io_context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = io_alloc(context, size, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void io_warn(io_context *context, const char *format, ...) {
    io_warnings *warnings = &context->warnings;
    if (warnings->count == IO_MAX_WARNINGS)
        return;
    char *text = warnings->texts[warnings->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, IO_WARNING_SIZE, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->texts[i], text) == 0)
            return;
    warnings->count++;
}

bool io_count(io_context *context, uint64_t count) {
    uint64_t limit = context->limits.max_triangles;
    if (count > limit - context->counted)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "there are more than %" PRIu64
                       " triangles, lines, points, nodes and views, counting every "
                       "instance; simplify the scene or raise --max-triangles",
                       limit);
    context->counted += count;
    return true;
}
