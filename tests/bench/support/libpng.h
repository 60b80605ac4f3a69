/* libpng with its default settings, as the encoder that Frusta is timed beside. */
#ifndef BENCH_LIBPNG_H
#define BENCH_LIBPNG_H

#include "base/memory.h"

/* Replaces what `file` holds. `bottom_up` takes the rows in OpenGL's order. */
void bench_libpng_encode(const fr_image *image, bool bottom_up, fr_buffer *file);

#endif
