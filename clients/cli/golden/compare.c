#include "golden/compare.h"

#include <stdlib.h>

#include "golden/frames.h"
#include "io/images/image.h"
#include "io/images/png.h"
#include "io/json/parse.h"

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

/* A later release may add keys to a reply, so only those of the golden file count. The parser has bounded the
 * depth. */
static bool compare_values(io_field expected, json_t *actual) {
    if (json_is_object(expected.json) && json_is_object(actual)) {
        for (void *at = json_object_iter(expected.json); at; at = json_object_iter_next(expected.json, at)) {
            const char *key = json_object_iter_key(at);
            if (!compare_values(io_member(&expected, key), json_object_get(actual, key)))
                return false;
        }
        return true;
    }
    if (json_is_array(expected.json) && json_is_array(actual) &&
        json_array_size(expected.json) == json_array_size(actual)) {
        for (size_t i = 0; i < json_array_size(actual); i++)
            if (!compare_values(io_item(&expected, i), json_array_get(actual, i)))
                return false;
        return true;
    }
    bool same = json_is_number(expected.json) && json_is_number(actual)
                    ? json_number_value(expected.json) == json_number_value(actual)
                    : json_equal(expected.json ? expected.json : json_null(), actual);
    return same || io_invalid(expected, "%s", actual ? "differs from the golden file" : "is missing");
}

static bool compare_json(io_context *context, io_bytes expected, io_bytes actual) {
    io_field golden, reply;
    if (!io_parse_json(context, &context->arena, expected, "the golden file", &golden) ||
        !io_parse_json(context, &context->arena, actual, "the reply", &reply))
        return false;
    const fr_error *error = &context->job.error;
    return compare_values(golden, reply.json) ||
           io_fail(context, FR_INVALID_VALUE, "the reply%s%s %s", error->field[0] ? "'s " : "", error->field,
                   error->message);
}

static bool is_json_object(io_bytes file) {
    return io_bytes_start_with(file, "{\n  \"") && file.data[file.size - 1] == '\n'; /* as it is laid out */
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
    if (is_json_object(actual))
        return compare_json(context, expected, actual);
    return io_fail(context, FR_INVALID_VALUE, "the reply differs from the golden file at byte %zu", same);
}
