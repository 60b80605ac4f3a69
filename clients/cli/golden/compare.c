#include "golden/compare.h"

#include <stdlib.h>

#include "golden/frames.h"
#include "io/images/image.h"
#include "io/images/png.h"

static size_t pixel_count(const cli_frame *frame) {
    return (size_t)frame->width * (size_t)frame->height;
}

static unsigned distance(const cli_frame *a, const cli_frame *b, size_t pixel) {
    if (a->grey)
        return (unsigned)abs(a->grey[pixel] - b->grey[pixel]);
    int largest = 0;
    for (size_t i = 4 * pixel; i < 4 * pixel + 4; i++)
        largest = FR_MAX(largest, abs(a->rgba[i] - b->rgba[i]));
    return (unsigned)largest;
}

/* How dark the pixel is on a white page, from 0 to 255. */
static int darkness(const cli_frame *frame, size_t pixel) {
    if (frame->grey)
        return frame->grey[pixel] ? 128 : 0;
    const uint8_t *rgba = frame->rgba + 4 * pixel;
    return (255 - (rgba[0] + 2 * rgba[1] + rgba[2]) / 4) * rgba[3] / 255;
}

/* Red past the tolerance and yellow within it, over a pale copy of the golden image. */
static bool draw_difference(io_context *context, const cli_frame *expected, const cli_frame *actual,
                            uint64_t levels, io_buffer_list *png) {
    static const uint8_t red[] = {255, 0, 0}, yellow[] = {255, 200, 0};
    uint8_t *rgb = io_alloc(context, pixel_count(expected), 3);
    if (!rgb)
        return false;
    for (size_t pixel = 0; pixel < pixel_count(expected); pixel++) {
        unsigned apart = distance(expected, actual, pixel);
        if (apart)
            memcpy(rgb + 3 * pixel, apart > levels ? red : yellow, 3);
        else
            memset(rgb + 3 * pixel, 255 - darkness(expected, pixel) / 4, 3);
    }
    io_png_options options = {.width = expected->width, .height = expected->height, .pixels = IO_PNG_RGB8};
    return io_png_write(context, &options, rgb, png);
}

static bool compare_pixels(io_context *context, const cli_frame *expected, const cli_frame *actual,
                           cli_tolerance tolerance, io_buffer_list *difference) {
    if (expected->width != actual->width || expected->height != actual->height ||
        !expected->grey != !actual->grey)
        return io_fail(context, FR_INVALID_VALUE,
                       "the image is %dx%d in %d bits, and the golden one %dx%d in %d", actual->width,
                       actual->height, actual->grey ? 16 : 8, expected->width, expected->height,
                       expected->grey ? 16 : 8);
    size_t pixels = pixel_count(expected), different = 0;
    unsigned largest = 0;
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        unsigned apart = distance(expected, actual, pixel);
        different += apart > tolerance.levels;
        largest = FR_MAX(largest, apart);
    }
    double percent = 100.0 * (double)different / (double)pixels;
    if (percent <= tolerance.percent)
        return true;
    return draw_difference(context, expected, actual, tolerance.levels, difference) &&
           io_fail(context, FR_INVALID_VALUE, "%zu of %zu pixels (%.3g%%) differ, by up to %u level%s",
                   different, pixels, percent, largest, largest == 1 ? "" : "s");
}

static bool compare_frames(io_context *context, io_bytes expected_file, io_bytes actual_file,
                           cli_tolerance tolerance, io_buffer_list *difference) {
    cli_frame expected = {0}, actual = {0};
    bool alike = (cli_decode_frame(context, expected_file, &expected) ||
                  io_fail(context, IO_UNREADABLE, "the golden file: %s", context->job.error.message)) &&
                 cli_decode_frame(context, actual_file, &actual) &&
                 compare_pixels(context, &expected, &actual, tolerance, difference);
    cli_frame_free(&expected);
    cli_frame_free(&actual);
    return alike;
}

static bool compare_images(io_context *context, io_bytes expected_file, io_bytes actual_file,
                           cli_tolerance tolerance, io_buffer_list *difference) {
    cli_stills expected, actual;
    if (!cli_split_frames(context, expected_file, &expected) ||
        !cli_split_frames(context, actual_file, &actual))
        return false;
    if (expected.count != actual.count)
        return io_fail(context, FR_INVALID_VALUE, "the count of frames is %zu, and in the golden file %zu",
                       actual.count, expected.count);
    for (size_t i = 0; i < actual.count; i++)
        if (!compare_frames(context, expected.files[i], actual.files[i], tolerance, difference))
            return actual.count > 1 &&
                   io_fail(context, FR_INVALID_VALUE, "frame %zu: %s", i, context->job.error.message);
    return true;
}

bool cli_compare(io_context *context, io_bytes expected, io_bytes actual, cli_tolerance tolerance,
                 io_buffer_list *difference) {
    size_t same = 0;
    while (same < expected.size && same < actual.size && expected.data[same] == actual.data[same])
        same++;
    if (same == expected.size && same == actual.size)
        return true;
    if (io_image_format(actual))
        return compare_images(context, expected, actual, tolerance, difference);
    return io_fail(context, FR_INVALID_VALUE, "the reply differs from the golden file at byte %zu", same);
}
