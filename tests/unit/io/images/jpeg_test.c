#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#include "io/images/image.h"
#include "io/images/jpeg.h"
#include "support/random.h"
#include "support/work.h"

static fr_image round_trip(io_context *context, const fr_image *image, int quality, size_t *size) {
    io_buffer_list out = {0};
    fr_image read;
    cr_assert(io_jpeg_write(context, image, quality, &out));
    cr_assert(io_image_read(context, test_join(context, &out), IO_IMAGE_AS_STORED, &read));
    cr_assert(io_adopt(context, read.pixels) && read.width == image->width && read.height == image->height);
    *size = out.size;
    return read;
}

static double on_white(int byte, int alpha) {
    double value = byte / 255.0, linear = value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
    linear = 1 + (linear - 1) * alpha / 255;
    return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055);
}

Test(jpeg, composites_on_white_in_linear_light) {
    static const uint8_t colors[][4] = {{0, 0, 0, 0}, {0, 0, 0, 128}, {200, 30, 90, 255}, {200, 30, 90, 220}};
    io_context *context = test_context_begin(NULL);
    for (size_t i = 0; i < FR_COUNT(colors); i++) {
        uint8_t pixel[4];
        size_t size;
        fr_image read = round_trip(context, &(fr_image){1, 1, memcpy(pixel, colors[i], 4)}, 100, &size);
        for (int channel = 0; channel < 3; channel++)
            cr_expect_float_eq(read.pixels[channel], on_white(colors[i][channel], colors[i][3]), 1.5);
    }
    test_context_end(context);
}

static fr_image opaque_noise(io_context *context, int width, int height) {
    test_random random = {3};
    fr_image image = {width, height, io_alloc(context, (size_t)width * (size_t)height, 4)};
    for (int i = 0; i < width * height * 4; i++)
        image.pixels[i] = i % 4 == 3 ? 255 : (uint8_t)test_bits(&random);
    return image;
}

Test(jpeg, a_file_of_many_pieces_reads_back_and_quality_sets_its_size) {
    io_context *context = test_context_begin(NULL);
    fr_image noise = opaque_noise(context, 301, 203);
    size_t best, usual, worst;
    fr_image read = round_trip(context, &noise, 100, &best);
    int error = 0;
    for (int i = 0; i < noise.width * noise.height * 4; i++)
        error = FR_MAX(error, abs(read.pixels[i] - noise.pixels[i]));
    cr_expect_leq(error, 5);
    round_trip(context, &noise, 90, &usual);
    round_trip(context, &noise, 1, &worst);
    cr_expect(best > 200000 && usual < best && worst < usual / 10, "%zu, %zu, %zu", best, usual, worst);
    test_context_end(context);
}

static bool write_image(io_context *context, void *image) {
    return io_jpeg_write(context, image, 100, &(io_buffer_list){0});
}

Test(jpeg, survives_every_fault) {
    io_context *context = test_context_begin(NULL);
    fr_image noise = opaque_noise(context, 1500, 16);
    test_every_fault(write_image, &noise);
    test_context_end(context);
}
