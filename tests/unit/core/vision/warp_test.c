#include <criterion/criterion.h>

#include "frusta/photo.h"
#include "math/mat3.h"
#include "support/random_scene.h"
#include "support/work.h"

/* Each block is exactly as large as its image, so that a sanitizer sees a read beyond it. */
static fr_image image_of(int width, int height) {
    fr_image image = {width, height, calloc((size_t)width * (size_t)height, 4)};
    cr_assert_not_null(image.pixels);
    return image;
}

static size_t bytes_of(fr_image image) {
    return 4 * (size_t)image.width * (size_t)image.height;
}

static uint8_t *pixel_at(fr_image image, int x, int y) {
    return image.pixels + 4 * ((size_t)y * (size_t)image.width + (size_t)x);
}

static fr_image noise(test_random *random, int width, int height) {
    fr_image image = image_of(width, height);
    test_fill_with_noise(random, image);
    return image;
}

static fr_mat3 stretch(fr_image from, fr_image to) {
    double x = (double)to.width / from.width;
    double y = (double)to.height / from.height;
    return (fr_mat3){{{x, 0, (x - 1) / 2}, {0, y, (y - 1) / 2}, {0, 0, 1}}};
}

static void warp(fr_image source, fr_mat3 matrix, fr_warp_options options, fr_image result) {
    cr_assert(fr_warp(&(fr_job){0}, &source, &matrix, &options, &result));
}

static void expect_pixel(fr_image image, int x, int y, uint32_t rgba) {
    const uint8_t *p = pixel_at(image, x, y);
    uint32_t actual = (uint32_t)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
    cr_expect_eq(actual, rgba, "(%d, %d) is %08x, not %08x", x, y, actual, rgba);
}

Test(warp, moves_whole_pixels_without_changing_them) {
    static const int sizes[][2] = {{1, 1}, {1, 9}, {9, 1}, {2, 2}, {300, 70}};
    test_random random = {1};
    for (size_t i = 0; i < 2 * FR_COUNT(sizes); i++) {
        fr_image source = noise(&random, sizes[i / 2][0], sizes[i / 2][1]);
        fr_image turned = image_of(source.height, source.width);
        warp(source, (fr_mat3){{{0, -1, source.height - 1}, {1, 0, 0}, {0, 0, 1}}},
             (fr_warp_options){.filter = i % 2}, turned);
        int wrong = 0;
        for (int y = 0; y < source.height; y++)
            for (int x = 0; x < source.width; x++)
                wrong += memcmp(pixel_at(source, x, y), pixel_at(turned, source.height - 1 - y, x), 4) != 0;
        cr_expect_eq(wrong, 0);
        free(source.pixels);
        free(turned.pixels);
    }
}

Test(warp, stretches_every_flat_colour_to_the_very_edges) {
    static const int sides[] = {1, 3, 11, 100};
    fr_image source = image_of(37, 23);
    for (int byte = 0; byte < 256; byte++) {
        for (size_t i = 0; i < bytes_of(source); i++)
            source.pixels[i] = (uint8_t)(i % 4 < 3 ? byte : 255);
        fr_image result = image_of(sides[byte % 4], sides[byte / 4 % 4]);
        warp(source, stretch(source, result), (fr_warp_options){0}, result);
        int wrong = 0;
        for (size_t i = 0; i < bytes_of(result); i++)
            wrong += result.pixels[i] != source.pixels[i % 4];
        cr_expect_eq(wrong, 0, "level %d", byte);
        free(result.pixels);
    }
    free(source.pixels);
}

Test(warp, shrinks_fine_patterns_to_their_mean_light) {
    static const int sizes[][2] = {{200, 200}, {173, 161}, {130, 97}, {37, 41}, {400, 9}, {3, 3}};
    fr_image source = image_of(400, 400);
    for (size_t i = 0; i < bytes_of(source); i++)
        source.pixels[i] = i % 4 == 3 || (i / 4 + i / 1600) % 2 ? 255 : 0;
    for (size_t i = 0; i < FR_COUNT(sizes); i++) {
        fr_image result = image_of(sizes[i][0], sizes[i][1]);
        warp(source, stretch(source, result), (fr_warp_options){0}, result);
        int worst = 0;
        for (size_t at = 0; at < bytes_of(result); at += 4)
            worst = FR_MAX(worst, abs(result.pixels[at] - 188)); /* half the light of white */
        cr_expect_leq(worst, 4, "%d by %d is %d levels off", result.width, result.height, worst);
        free(result.pixels);
    }
    free(source.pixels);
}

Test(warp, blends_edges_and_alpha_without_a_fringe) {
    fr_image source = {2, 1, (uint8_t[]){255, 0, 0, 255, 0, 255, 0, 0}};
    fr_image result = {4, 1, (uint8_t[16]){0}};
    fr_mat3 half_a_pixel = {{{1, 0, 0.5}, {0, 1, 0}, {0, 0, 1}}};
    warp(source, half_a_pixel, (fr_warp_options){0}, result);
    expect_pixel(result, 0, 0, 0xff000080);
    expect_pixel(result, 1, 0, 0xff000080);
    expect_pixel(result, 2, 0, 0);
    warp(source, half_a_pixel, (fr_warp_options){FR_FILTER_NEAREST, .background = {1, 2, 3, 255}}, result);
    expect_pixel(result, 0, 0, 0xff0000ff);
    expect_pixel(result, 1, 0, 0x010203ff);
    expect_pixel(result, 3, 0, 0x010203ff);
    half_a_pixel.m[0][2] = 0.25;
    warp(source, half_a_pixel, (fr_warp_options){.background = {0, 0, 255, 255}}, result);
    expect_pixel(result, 0, 0, 0xe10089ff); /* 3/4 and 1/4 of the light */
}

Test(warp, gives_the_same_bytes_on_every_instruction_set_and_thread_count) {
    test_random random = {2};
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    fr_image source = noise(&random, 211, 157);
    fr_image expected = image_of(291, 101);
    fr_image actual = image_of(291, 101);
    for (int i = 0; i < 40; i++) {
        fr_mat3 matrix = test_wild_map(&random, i);
        fr_warp_options options = {i % 7 == 0, .background = {9, 99, 199, (uint8_t)(i * 51)}};
        cr_assert(fr_warp(&(fr_job){.simd = FR_SIMD_BASELINE}, &source, &matrix, &options, &expected));
        for (fr_simd simd = FR_SIMD_BASELINE; simd <= FR_SIMD_AVX512 && fr_simd_supported(simd); simd++) {
            memset(actual.pixels, 1, bytes_of(actual));
            cr_assert(fr_warp(&(fr_job){pool, .simd = simd}, &source, &matrix, &options, &actual));
            cr_expect_eq(memcmp(actual.pixels, expected.pixels, bytes_of(actual)), 0, "map %d, %s", i,
                         fr_simd_name(simd));
        }
    }
    free(source.pixels);
    free(expected.pixels);
    free(actual.pixels);
    fr_pool_destroy(pool);
}

static bool shrink(io_context *context, void *user) {
    fr_image result = {2, 2, (uint8_t[16]){0}};
    fr_mat3 matrix = stretch(*(fr_image *)user, result);
    return fr_warp(&context->job, user, &matrix, NULL, &result);
}

Test(warp, fails_cleanly) {
    fr_image source = image_of(40, 40);
    test_every_fault(shrink, &source);
    fr_job job = {0};
    cr_expect_not(fr_warp(&job, &source, &(fr_mat3){{{1, 2, 0}, {2, 4, 0}, {0, 0, 1}}}, NULL, &source));
    cr_expect_eq(job.error.code, FR_INVALID_VALUE);
    free(source.pixels);
}
