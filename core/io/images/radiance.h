/* Reading pictures of linear radiance: Radiance HDR, OpenEXR, or any image that io_image_read takes. */
#ifndef IO_IMAGES_RADIANCE_H
#define IO_IMAGES_RADIANCE_H

#include "frusta/look.h"
#include "io/context.h"

typedef struct io_radiance {
    int width, height;
    float *rgb; /* three a pixel, top row first; from fr_alloc */
} io_radiance;

/* Whether the file is Radiance HDR or OpenEXR, which only an environment can be. */
bool io_is_high_range(io_bytes file);

/* The caller frees `rgb`. Values that are not finite, or negative, are mended with a warning. The errors are
 * those of io_image_read. */
bool io_radiance_read(io_context *context, io_bytes file, io_radiance *picture);

/* The sRGB bytes as linear light. Alpha is ignored. */
bool io_radiance_of_image(fr_job *job, const fr_image *image, io_radiance *picture);

/* Warns unless a picture of this size could show all directions. */
void io_warn_unless_panorama(io_context *context, int width, int height);

/* Prepares a picture and frees its `rgb`, also after a failure. The result ends with the context's arena. */
const fr_environment *io_environment_create(io_context *context, io_radiance *picture);

/* For the two decoders. Each fills a zeroed picture, whose `rgb` the caller frees after a failure too. */
bool io_radiance_allocate(io_context *context, const char *format, int64_t width, int64_t height,
                          io_radiance *picture);
bool io_hdr_decode(io_context *context, io_bytes file, io_radiance *picture);
bool io_exr_decode(io_context *context, io_bytes file, io_radiance *picture);

#endif
