/* EXIF orientation: how a camera says which way it was held, instead of turning the pixels. */
#ifndef IO_IMAGES_ORIENTATION_H
#define IO_IMAGES_ORIENTATION_H

#include "io/context.h"

/* Turns and mirrors an image from fr_alloc as `exif` says, replacing its pixels. EXIF data that is empty or
 * damaged leaves it as it is, as in a viewer. So does a failure. */
bool io_image_turn_upright(fr_job *job, io_bytes exif, fr_image *image);

#endif
