/* Writing PNG and animated PNG. */
#ifndef IO_IMAGES_PNG_H
#define IO_IMAGES_PNG_H

#include "io/buffer_list.h"

/* Rows run from the top with no padding. Grey samples are uint16_t in the machine's own byte order. */
typedef enum io_png_pixels { IO_PNG_RGBA8, IO_PNG_RGB8, IO_PNG_GREY16, IO_PNG_GREY8 } io_png_pixels;

typedef enum io_png_compression { IO_PNG_FAST, IO_PNG_SMALL } io_png_compression;

typedef struct io_png_options {
    int width, height; /* 1 to FR_MAX_SIDE */
    io_png_pixels pixels;
    io_png_compression compression;
} io_png_options;

/* Adds the file to `out`. It does not refer to `pixels`, which may then be freed. */
bool io_png_write(io_context *context, const io_png_options *options, const void *pixels, io_buffer_list *out);

/* An animation that loops for ever. It lives in the context's arena. */
typedef struct io_apng io_apng;

/* `fps` is rounded to a delay that the format can hold: from 1/65535 of a second to 65535 seconds. */
io_apng *io_apng_begin(io_context *context, const io_png_options *options, size_t frame_count, double fps);
/* Compresses one frame. Frames may come in any order, from several threads at once, each with its job. */
bool io_apng_add(fr_job *job, io_apng *apng, size_t index, const void *pixels);
/* Adds the file to `out`, once every frame is in. */
bool io_apng_finish(io_context *context, const io_apng *apng, io_buffer_list *out);

#endif
