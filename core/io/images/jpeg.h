/* Writing JPEG. */
#ifndef IO_IMAGES_JPEG_H
#define IO_IMAGES_JPEG_H

#include "io/pieces.h"

/* Adds the image, composited on white, to `out`. `quality` is 1 to 100. */
bool api_jpeg_write(api_context *context, const fr_image *image, int quality, api_pieces *out);

#endif
