/* Converters: the programs that hold the large libraries, each run as a confined child for one file. */
#ifndef IO_MODELS_CONVERT_CONVERTER_H
#define IO_MODELS_CONVERT_CONVERTER_H

#include <limits.h>

#include "io/context.h"

typedef enum io_converter { IO_DRACO, IO_ASSIMP, IO_CAD, IO_VRML, IO_CONVERTER_COUNT } io_converter;

typedef struct io_conversion {
    io_converter converter;
    const char *format; /* as the converter knows it */
    const char *title;  /* for messages */
    const char *option; /* or NULL */
    io_bytes input;
} io_conversion;

/* The name of its program, and of the package that has it. */
const char *io_converter_name(io_converter converter);

/* Looks in $FRUSTA_CONVERTER_DIR if that is set; else near this program, and then where packages put it. */
bool io_converter_find(io_converter converter, char path[PATH_MAX]);

static inline bool io_converter_is_installed(io_converter converter) {
    char path[PATH_MAX];
    return io_converter_find(converter, path);
}

/* Fills an empty buffer, which the caller frees after a failure too. The child's memory counts in the job's
 * budget, and the child is gone on return. Its output is no more to be trusted than its input. */
bool io_convert(io_context *context, const io_conversion *conversion, fr_buffer *output);

/* A line for a log: which converters there are, and what confines them, as one of them finds by trying. */
void io_describe_converters(char *text, size_t size);

#endif
