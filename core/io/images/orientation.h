/* EXIF orientation: how a camera says which way it was held, instead of turning the pixels. */
#ifndef IO_IMAGES_ORIENTATION_H
#define IO_IMAGES_ORIENTATION_H

#include "io/images/exif.h"

/* Turns and mirrors an image from fr_alloc as `exif` says, replacing its pixels. A pixel has 4 bytes, or 1.
 * A failure leaves the image as it is. */
bool io_image_turn_upright(fr_job *job, io_exif exif, size_t pixel_bytes, fr_image *image);

#endif
