#include "io/images/decoder.h"

#include <inttypes.h>

#include "frusta/draw.h"

bool io_image_check_size(io_context *context, const char *format, uint32_t width, uint32_t height) {
    if (width > FR_MAX_SIDE || height > FR_MAX_SIDE)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "the %s image is %" PRIu32 " x %" PRIu32
                       " pixels, over the limit of %d a side; scale it down",
                       format, width, height, FR_MAX_SIDE);
    if ((uint64_t)width * height > context->limits.max_pixels)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "the %s image is %" PRIu32 " x %" PRIu32 " pixels, over the limit of %" PRIu64
                       "; scale it down or raise --max-pixels",
                       format, width, height, context->limits.max_pixels);
    return true;
}

bool io_image_allocate(io_context *context, uint32_t width, uint32_t height, fr_image *image) {
    *image = (fr_image){(int)width, (int)height, fr_alloc(&context->job, (size_t)width * height, 4)};
    return image->pixels != NULL;
}

bool io_image_fail_truncated(io_context *context, const char *format, io_bytes file) {
    return io_fail_at_byte(context, IO_UNREADABLE, file.size,
                           "the %s image ends before its pixels do; send the whole file, as binary data",
                           format);
}
