/* Writing JPEG. */
#ifndef API_IMAGES_JPEG_H
#define API_IMAGES_JPEG_H

#include "pieces.h"

/* Adds the image, composited on white, to `out`. `quality` is 1 to 100. */
bool api_jpeg_write(api_context *context, const fr_image *image, int quality, api_pieces *out);

#endif
