/* The container is described in RFC 9649. */
#include <webp/decode.h>

#include "io/byte_order.h"
#include "io/images/decoder.h"

enum { RIFF_HEADER = 12, CHUNK_HEADER = 8, FRAME_HEADER = 16, LOSSY = 1, BYTES_BETWEEN_CHECKS = 256 << 10 };

/* The data of the first such chunk, as far as the file goes. Empty if there is none. */
static io_bytes find_chunk(io_bytes file, const char *type) {
    for (size_t at = RIFF_HEADER; at + CHUNK_HEADER <= file.size;) {
        size_t size = FR_MIN(io_get_little(file.data + at + 4, 4), file.size - at - CHUNK_HEADER);
        if (memcmp(file.data + at, type, 4) == 0)
            return (io_bytes){file.data + at + CHUNK_HEADER, size};
        at += CHUNK_HEADER + size + size % 2;
    }
    return (io_bytes){0};
}

static bool check_status(io_context *context, io_bytes file, VP8StatusCode status) {
    if (status == VP8_STATUS_OK)
        return true;
    if (status == VP8_STATUS_OUT_OF_MEMORY)
        return io_fail(context, FR_OUT_OF_MEMORY, "there is no memory free to decode the WebP image");
    if (status == VP8_STATUS_SUSPENDED || status == VP8_STATUS_NOT_ENOUGH_DATA)
        return io_image_fail_truncated(context, "WebP", file);
    return io_fail(context, IO_UNREADABLE,
                   "the WebP image is damaged (its data does not decode); save it again");
}

/* The part of the canvas that a bitstream covers: all of it, but in an animation. */
typedef struct frame {
    io_bytes stream;
    size_t x, y;
    WebPBitstreamFeatures features;
} frame;

static VP8StatusCode find_first_frame(io_bytes file, const WebPBitstreamFeatures *canvas, frame *first) {
    *first = (frame){.stream = file, .features = *canvas};
    if (!canvas->has_animation)
        return VP8_STATUS_OK;
    io_bytes chunk = find_chunk(file, "ANMF");
    if (chunk.size <= FRAME_HEADER)
        return VP8_STATUS_NOT_ENOUGH_DATA;
    first->stream = (io_bytes){chunk.data + FRAME_HEADER, chunk.size - FRAME_HEADER};
    first->x = (size_t)2 * io_get_little(chunk.data, 3);
    first->y = (size_t)2 * io_get_little(chunk.data + 3, 3);
    VP8StatusCode status =
        WebPGetFeatures((const uint8_t *)first->stream.data, first->stream.size, &first->features);
    bool fits = first->x + (size_t)first->features.width <= (size_t)canvas->width &&
                first->y + (size_t)first->features.height <= (size_t)canvas->height;
    return status == VP8_STATUS_OK && !fits ? VP8_STATUS_BITSTREAM_ERROR : status;
}

/* The decoder is shown the bytes little by little, because that is the only way to interrupt it. */
static bool decode_frame(io_context *context, io_bytes file, const frame *first, const fr_image *image) {
    size_t stride = (size_t)image->width * 4, offset = first->y * stride + first->x * 4;
    WebPIDecoder *decoder =
        WebPINewRGB(MODE_RGBA, image->pixels + offset, stride * (size_t)image->height - offset, (int)stride);
    VP8StatusCode status = decoder ? VP8_STATUS_SUSPENDED : VP8_STATUS_OUT_OF_MEMORY;
    bool in_time = true;
    for (size_t shown = 0; in_time && status == VP8_STATUS_SUSPENDED && shown < first->stream.size;) {
        shown = FR_MIN(shown + BYTES_BETWEEN_CHECKS, first->stream.size);
        status = WebPIUpdate(decoder, (const uint8_t *)first->stream.data, shown);
        in_time = fr_job_check(&context->job);
    }
    WebPIDelete(decoder);
    return in_time && check_status(context, file, status);
}

/* libwebp takes no allocator. Lossy pixels pass through a few rows; lossless ones and alpha are held whole. */
static size_t working_memory(const WebPBitstreamFeatures *features) {
    size_t rows = features->format == LOSSY && !features->has_alpha ? 0 : (size_t)features->height;
    return (rows + 64) * (size_t)features->width * 5 + (256 << 10);
}

bool io_webp_decode(io_context *context, io_bytes file, bool whole, fr_image *image) {
    (void)whole; /* libwebp gives no single rows */
    WebPBitstreamFeatures canvas;
    frame first;
    if (!check_status(context, file, WebPGetFeatures((const uint8_t *)file.data, file.size, &canvas)) ||
        !io_image_check_size(context, "WebP", (uint32_t)canvas.width, (uint32_t)canvas.height) ||
        !check_status(context, file, find_first_frame(file, &canvas, &first)) ||
        !io_image_allocate(context, (uint32_t)canvas.width, (uint32_t)canvas.height, image))
        return false;
    if (canvas.has_animation)
        memset(image->pixels, 0, (size_t)image->width * (size_t)image->height * 4);
    size_t reserved = working_memory(&first.features);
    if (!fr_budget_reserve(context->job.budget, &context->job, reserved))
        return false;
    bool done = decode_frame(context, file, &first, image);
    fr_budget_release(context->job.budget, reserved);
    return done;
}

io_bytes io_webp_exif(io_bytes file) {
    return find_chunk(file, "EXIF");
}
