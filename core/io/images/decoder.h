/* What the readers of each image format share, and what each provides. */
#ifndef IO_IMAGES_DECODER_H
#define IO_IMAGES_DECODER_H

#include "io/context.h"

/* Checks the size that a file claims against the limits. `format` is its name in a sentence. */
bool api_image_check_size(api_context *context, const char *format, uint32_t width, uint32_t height);
/* For a size that has passed the check. */
bool api_image_allocate(api_context *context, uint32_t width, uint32_t height, fr_image *image);
bool api_image_fail_truncated(api_context *context, const char *format, api_bytes file);

/* Each decodes the rows as stored into a zeroed image, whose pixels the caller frees after a failure too.
 * Unless `whole`, it may decode every row into an image of one row. */
bool api_png_decode(api_context *context, api_bytes file, bool whole, fr_image *image);
bool api_jpeg_decode(api_context *context, api_bytes file, bool whole, fr_image *image);
bool api_webp_decode(api_context *context, api_bytes file, bool whole, fr_image *image);

/* Each finds the file's EXIF data, which is empty if there is none. */
api_bytes api_png_exif(api_bytes file);
api_bytes api_jpeg_exif(api_bytes file);
api_bytes api_webp_exif(api_bytes file);

#endif
