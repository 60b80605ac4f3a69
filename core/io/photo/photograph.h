/* A photograph as calibration needs it: its edges, and what its camera said of the lens. */
#ifndef IO_PHOTO_PHOTOGRAPH_H
#define IO_PHOTO_PHOTOGRAPH_H

#include "frusta/photo.h"
#include "io/buffer_list.h"
#include "io/images/exif.h"

/* It has its file, its upright pixels, or both. A JPEG always has its file, so that it gives the same edges
 * however it came. */
typedef struct io_photograph {
    io_bytes file;
    const fr_image *image;
    io_exif exif;
} io_photograph;

io_photograph io_photograph_of_file(io_bytes file);

/* Sets the marks' size, upright, and the options' edges and expected focal length. The edges live as long as
 * the context's arena. */
bool io_photograph_find_edges(io_context *context, const io_photograph *photograph, fr_photo_marks *marks,
                              fr_photo_options *options);

/* Adds a PNG or JPEG file whose stored rows are upright, for programs that read no EXIF data. */
bool io_photograph_write_upright(io_context *context, const io_photograph *photograph, io_buffer_list *out);

#endif
