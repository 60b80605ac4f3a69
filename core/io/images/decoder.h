/* What the readers of each image format share, and what each provides. */
#ifndef IO_IMAGES_DECODER_H
#define IO_IMAGES_DECODER_H

#include "io/context.h"

/* Checks the size that a file claims against the limits. `format` is its name in a sentence. */
bool io_image_check_size(io_context *context, const char *format, uint32_t width, uint32_t height);
/* For a size that has passed the check. */
bool io_image_allocate(io_context *context, uint32_t width, uint32_t height, fr_image *image);
bool io_image_fail_truncated(io_context *context, const char *format, io_bytes file);

/* Each decodes the rows as stored into a zeroed image, whose pixels the caller frees after a failure too.
 * Unless `whole`, it may decode every row into an image of one row. */
bool io_png_decode(io_context *context, io_bytes file, bool whole, fr_image *image);
bool io_jpeg_decode(io_context *context, io_bytes file, bool whole, fr_image *image);
bool io_webp_decode(io_context *context, io_bytes file, bool whole, fr_image *image);

/* Decodes only the brightness, one byte a pixel, shrunk by fr_grey_shrink or else by 8; `stored` gets the whole
 * size. That takes a fraction of the time. It leaves `grey` without pixels for a file that keeps inks. */
bool io_jpeg_decode_grey(io_context *context, io_bytes file, fr_image *stored, fr_image *grey);

/* Each finds the file's EXIF data, which is empty if there is none. */
io_bytes io_png_exif(io_bytes file);
io_bytes io_jpeg_exif(io_bytes file);
io_bytes io_webp_exif(io_bytes file);

#endif
