/* The zlib stream of a picture's filtered rows: what the IDAT or fdAT chunks of a PNG hold. */
#ifndef IO_IMAGES_PNG_STREAM_H
#define IO_IMAGES_PNG_STREAM_H

#include "io/images/png.h"

/* The stream is its parts in order. The list and each part are blocks from fr_alloc. */
typedef struct io_png_stream {
    fr_buffer *parts;
    size_t count;
} io_png_stream;

typedef struct io_png_layout {
    int bit_depth, color_type; /* as in the IHDR chunk */
    size_t pixel_bytes;
} io_png_layout;

static inline io_png_layout io_png_layout_of(io_png_pixels pixels) {
    static const io_png_layout layouts[] = {[IO_PNG_RGBA8] = {8, 6, 4},
                                            [IO_PNG_RGB8] = {8, 2, 3},
                                            [IO_PNG_GREY16] = {16, 0, 2},
                                            [IO_PNG_GREY8] = {8, 0, 1}};
    return layouts[pixels];
}

/* Each fills a zeroed stream, which the caller frees after a failure too. */
bool io_png_deflate_fast(fr_job *job, const io_png_options *options, const void *pixels, io_png_stream *stream);
bool io_png_deflate_small(fr_job *job, const io_png_options *options, const void *pixels,
                          io_png_stream *stream);

#endif
