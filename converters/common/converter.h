/* A converter is the common main and one function. io/models/convert/protocol.h says how it is called. */
#ifndef CONVERTERS_COMMON_CONVERTER_H
#define CONVERTERS_COMMON_CONVERTER_H

#include <stddef.h>

#include "io/models/convert/protocol.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct converter_input {
    const char *format;
    const char *option; /* or NULL */
    const char *data;   /* also on the standard input */
    size_t size;
} converter_input;

/* Each converter defines this. The process is confined by then, and ends on return, so nothing is freed. */
void convert(const converter_input *input);

void converter_write(const void *bytes, size_t size);

/* Ends the process with an IO_EXIT status. The message is a cause, a semicolon and a cure. */
void converter_fail(int status, const char *format, ...) __attribute__((noreturn, format(printf, 2, 3)));
void converter_fail_for_memory(void) __attribute__((noreturn));

/* Zeroed memory, or the end of the process. */
void *converter_alloc(size_t count, size_t size) __attribute__((returns_nonnull));

/* Bytes that grow at the end. Zeroed, it is empty. */
typedef struct converter_buffer {
    void *data;
    size_t size, capacity;
} converter_buffer;

void converter_append(converter_buffer *buffer, const void *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
