/* Writing JPEG. */
#ifndef IO_IMAGES_JPEG_H
#define IO_IMAGES_JPEG_H

#include "io/buffer_list.h"

/* Adds the image, composited on white, to `out`. `quality` is 1 to 100. */
bool io_jpeg_write(io_context *context, const fr_image *image, int quality, io_buffer_list *out);

#endif
