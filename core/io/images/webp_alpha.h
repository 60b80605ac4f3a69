/* The alpha of a lossy WebP picture, which has a chunk of its own. */
#ifndef IO_IMAGES_WEBP_ALPHA_H
#define IO_IMAGES_WEBP_ALPHA_H

#include "frusta/base.h"

/* `data` is that of an uncompressed ALPH chunk: a byte of flags, and then one for each pixel. This compresses
 * it in place, unless that would make it longer, and sets `size` to its bytes. */
bool io_webp_compress_alpha(fr_job *job, uint8_t *data, size_t width, size_t height, size_t *size);

#endif
