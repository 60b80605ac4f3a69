/* Reading PNG, JPEG and WebP files, recognised by their content. */
#ifndef IO_IMAGES_IMAGE_H
#define IO_IMAGES_IMAGE_H

#include "io/images/exif.h"

typedef enum io_image_orientation {
    IO_IMAGE_AS_STORED, /* for a model's textures, whose UVs refer to the stored rows */
    IO_IMAGE_UPRIGHT    /* turned as its EXIF data says, which is what a person sees in a viewer */
} io_image_orientation;

/* "png", "jpeg" or "webp"; the name of a kind that is recognised but not read, such as "gif"; or NULL. */
const char *io_image_format(io_bytes file);

/* What the file's EXIF data says, if it has any. */
io_exif io_image_exif(io_bytes file);

/* Decodes to 8-bit RGBA. Colour profiles and gamma are ignored, and an animation gives its first frame.
 * The caller ends image->pixels with fr_free or io_adopt. The size is checked against max_pixels and
 * FR_MAX_SIDE first. A damaged file is IO_UNREADABLE; any other kind of file is IO_UNSUPPORTED_FORMAT. */
bool io_image_read(io_context *context, io_bytes file, io_image_orientation orientation, fr_image *image);

/* Fails as io_image_read would, but keeps no pixels, and holds a PNG or a JPEG only a row at a time. */
bool io_image_verify(io_context *context, io_bytes file);

#endif
