#include <criterion/criterion.h>
#include <png.h>
#include <stdio.h>
#include <zlib.h>

#include "frusta/draw.h"
#include "io/byte_order.h"
#include "io/images/png.h"
#include "pool/pool.h"
#include "support/random.h"
#include "support/work.h"

static const size_t PIXEL_BYTES[] = {[IO_PNG_RGBA8] = 4, [IO_PNG_RGB8] = 3, [IO_PNG_GREY16] = 2};

typedef enum content { NOISE, BLANK, FLAT, PATCHES, CONTENT_COUNT } content;

static size_t size_of(const io_png_options *options) {
    return (size_t)options->width * (size_t)options->height * PIXEL_BYTES[options->pixels];
}

/* PATCHES is like a render: runs of one colour, rows that repeat, and shading between them. */
static uint8_t *paint(io_context *context, const io_png_options *options, content kind, uint64_t seed) {
    test_random random = {seed};
    size_t size = size_of(options), pixel = PIXEL_BYTES[options->pixels], row = pixel * (size_t)options->width;
    uint8_t *bytes = io_zeroed(context, size, 1);
    for (size_t at = 0; at < size && kind != BLANK;) {
        int stroke = kind == PATCHES ? test_below(&random, 3) : kind == FLAT;
        size_t length = 1 + (size_t)test_below(&random, 1 << test_below(&random, 17));
        for (size_t end = FR_MIN(at + length, size); at < end; at++)
            if (kind == NOISE || at < pixel)
                bytes[at] = (uint8_t)test_bits(&random);
            else if (stroke == 2 && at >= row)
                bytes[at] = bytes[at - row];
            else
                bytes[at] = (uint8_t)(bytes[at - pixel] + (stroke == 0 ? test_bits(&random) % 4 : 0));
    }
    return bytes;
}

/* libpng checks the chunks' CRCs and the stream's checksum. With no error handler, a fault aborts the test. */
static void expect_pixels(io_context *context, io_bytes file, const io_png_options *options,
                          const uint8_t *pixels) {
    FILE *in = fmemopen((void *)file.data, file.size, "r");
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, in);
    png_set_benign_errors(png, 0);
    png_read_info(png, info);
    png_set_swap(png);
    size_t row_bytes = png_get_rowbytes(png, info);
    cr_assert_eq(png_get_image_width(png, info), (png_uint_32)options->width);
    cr_assert_eq(row_bytes * png_get_image_height(png, info), size_of(options));
    cr_assert_eq(png_get_bit_depth(png, info), options->pixels == IO_PNG_GREY16 ? 16 : 8);
    uint8_t *read = io_alloc(context, size_of(options), 1);
    for (size_t y = 0; y < (size_t)options->height; y++)
        png_read_row(png, read + y * row_bytes, NULL);
    png_read_end(png, NULL);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(in);
    cr_assert(memcmp(read, pixels, size_of(options)) == 0, "%d x %d, pixels %d, compression %d", options->width,
              options->height, options->pixels, options->compression);
}

static io_bytes encode(io_context *context, const io_png_options *options, const uint8_t *pixels) {
    io_buffer_list out = {0};
    cr_assert(io_png_write(context, options, pixels, &out), "%s", context->job.error.message);
    return test_join(context, &out);
}

Test(png, libpng_reads_back_every_pixel) {
    static const int sizes[][2] = {{1, 1},     {3, 2},           {17, 9},         {64, 1},
                                   {333, 311}, {FR_MAX_SIDE, 5}, {1, FR_MAX_SIDE}};
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    for (size_t i = 0; i < FR_COUNT(sizes); i++)
        for (io_png_pixels pixels = IO_PNG_RGBA8; pixels <= IO_PNG_GREY16; pixels++)
            for (content kind = NOISE; kind < CONTENT_COUNT; kind++) {
                io_context *context = test_context_begin(pool);
                io_png_options options = {sizes[i][0], sizes[i][1], pixels, IO_PNG_FAST};
                const uint8_t *painted = paint(context, &options, kind, i);
                expect_pixels(context, encode(context, &options, painted), &options, painted);
                options.compression = IO_PNG_SMALL;
                if (kind == PATCHES)
                    expect_pixels(context, encode(context, &options, painted), &options, painted);
                test_context_end(context);
            }
    fr_pool_destroy(pool);
}

Test(png, pictures_of_random_sizes_read_back) {
    test_random random = {11};
    for (uint64_t seed = 0; seed < 60; seed++) {
        io_context *context = test_context_begin(NULL);
        io_png_options options = {1 + test_below(&random, 600), 1 + test_below(&random, 300),
                                  (io_png_pixels)(seed % 3), IO_PNG_FAST};
        const uint8_t *painted = paint(context, &options, PATCHES, seed);
        expect_pixels(context, encode(context, &options, painted), &options, painted);
        test_context_end(context);
    }
}

Test(png, the_baseline_instruction_set_writes_the_same_file) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        io_context *context = test_context_begin(NULL);
        io_png_options options = {1 + 97 * (int)seed, 200, (io_png_pixels)(seed % 3), IO_PNG_FAST};
        const uint8_t *painted = paint(context, &options, PATCHES, seed);
        io_bytes best = encode(context, &options, painted);
        context->job.simd = FR_SIMD_BASELINE;
        io_bytes baseline = encode(context, &options, painted);
        cr_expect(baseline.size == best.size && memcmp(baseline.data, best.data, best.size) == 0);
        test_context_end(context);
    }
}

/* Each pair of places, so that the zeros before, between and after them take every length. */
Test(png, lone_bytes_anywhere_in_a_row_read_back) {
    enum { WIDTH = 67, BYTES = 3 * WIDTH };
    io_context *context = test_context_begin(NULL);
    io_png_options options = {WIDTH, 2 * BYTES, IO_PNG_RGB8, IO_PNG_FAST};
    for (size_t first = 0; first < BYTES; first++) {
        uint8_t(*rows)[BYTES] = io_zeroed(context, size_of(&options), 1);
        for (size_t second = 0; second < BYTES; second++)
            rows[2 * second][first] = rows[2 * second][second] = 1;
        expect_pixels(context, encode(context, &options, *rows), &options, *rows);
    }
    test_context_end(context);
}

Test(png, a_flat_shape_is_within_a_quarter_of_libpngs_size) {
    io_context *context = test_context_begin(NULL);
    io_png_options fast = {1280, 720, IO_PNG_RGBA8, IO_PNG_FAST}, small = fast;
    small.compression = IO_PNG_SMALL;
    uint32_t *pixels = io_zeroed(context, size_of(&fast), 1);
    for (int y = 0; y < fast.height; y++)
        for (int x = 0; x < fast.width; x++)
            if ((x - 640) * (x - 640) + (y - 360) * (y - 360) < 300 * 300)
                pixels[y * fast.width + x] = 0xff3080d0;
    cr_expect_lt(encode(context, &fast, (uint8_t *)pixels).size,
                 encode(context, &small, (uint8_t *)pixels).size * 5 / 4);
    test_context_end(context);
}

Test(png, small_is_smaller_than_fast_which_is_smaller_than_the_pixels) {
    io_context *context = test_context_begin(NULL);
    io_png_options fast = {300, 200, IO_PNG_RGBA8, IO_PNG_FAST}, small = {300, 200, IO_PNG_RGBA8, IO_PNG_SMALL};
    const uint8_t *painted = paint(context, &fast, PATCHES, 1);
    cr_expect_lt(encode(context, &small, painted).size, encode(context, &fast, painted).size);
    cr_expect_lt(encode(context, &fast, painted).size, size_of(&fast) / 2);
    test_context_end(context);
}

enum { FRAMES = 4 };

typedef struct animation {
    io_png_options options;
    io_apng *apng;
    const uint8_t *frames[FRAMES];
} animation;

static bool add_last_first(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch;
    const animation *made = user;
    return io_apng_add(job, made->apng, FRAMES - 1 - index, made->frames[FRAMES - 1 - index]);
}

static bool animate(io_context *context, animation *made, double fps, io_buffer_list *out) {
    made->apng = io_apng_begin(context, &made->options, FRAMES, fps);
    return made->apng && fr_parallel_for(&context->job, FRAMES, add_last_first, made) &&
           io_apng_finish(context, made->apng, out);
}

static animation paint_frames(io_context *context, io_png_options options) {
    animation made = {.options = options};
    for (size_t i = 0; i < FRAMES; i++)
        made.frames[i] = paint(context, &options, PATCHES, i);
    return made;
}

/* The data of the next chunk, which must be of this type and have the right CRC. */
static io_bytes take_chunk(const char **at, const char *type) {
    io_bytes data = {*at + 8, io_get_big(*at, 4)};
    cr_assert_arr_eq(*at + 4, type, 4, "expected %s, not %.4s", type, *at + 4);
    cr_assert_eq(io_get_big(data.data + data.size, 4), crc32(0, (const Bytef *)*at + 4, (uInt)data.size + 4));
    *at = data.data + data.size + 4;
    return data;
}

/* The still picture that has the animation's header and this frame's stream. */
static io_bytes as_still(io_context *context, io_bytes file, io_bytes stream) {
    enum { HEADER = 33, END = 12 };
    uint8_t *still = io_alloc(context, HEADER + 12 + stream.size + END, 1);
    uint8_t *type = io_put_big(mempcpy(still, file.data, HEADER), 4, stream.size);
    uint8_t *at = mempcpy(mempcpy(type, "IDAT", 4), stream.data, stream.size);
    at = mempcpy(io_put_big(at, 4, crc32(0, type, (uInt)(at - type))), file.data + file.size - END, END);
    return (io_bytes){(char *)still, (size_t)(at - still)};
}

Test(apng, holds_numbered_frames_that_came_in_any_order) {
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    for (io_png_compression compression = IO_PNG_FAST; compression <= IO_PNG_SMALL; compression++) {
        io_context *context = test_context_begin(pool);
        animation made = paint_frames(context, (io_png_options){300, 150, IO_PNG_RGBA8, compression});
        io_buffer_list out = {0};
        cr_assert(animate(context, &made, 20, &out));
        io_bytes file = test_join(context, &out);
        const char *at = file.data + 8;
        take_chunk(&at, "IHDR");
        cr_expect_arr_eq(take_chunk(&at, "acTL").data, "\0\0\0\4\0\0\0\0", 8);
        for (uint32_t i = 0, sequence = 0; i < FRAMES; i++) {
            io_bytes control = take_chunk(&at, "fcTL"), stream = take_chunk(&at, i ? "fdAT" : "IDAT");
            cr_expect_eq(io_get_big(control.data, 4), sequence++);
            cr_expect_arr_eq(control.data + 4, "\0\0\1\x2c\0\0\0\x96\0\0\0\0\0\0\0\0\0\1\0\x14\0\0", 22);
            if (i > 0) {
                cr_expect_eq(io_get_big(stream.data, 4), sequence++);
                stream = (io_bytes){stream.data + 4, stream.size - 4};
            }
            expect_pixels(context, as_still(context, file, stream), &made.options, made.frames[i]);
        }
        take_chunk(&at, "IEND");
        cr_expect_eq(at, file.data + file.size);
        test_context_end(context);
    }
    fr_pool_destroy(pool);
}

Test(apng, keeps_a_frame_rate_that_is_not_whole) {
    static const double rates[] = {29.97, 12.5, 0.5, 0.01, 1000};
    for (size_t i = 0; i < FR_COUNT(rates); i++) {
        io_context *context = test_context_begin(NULL);
        animation made = paint_frames(context, (io_png_options){.width = 2, .height = 2});
        io_buffer_list out = {0};
        cr_assert(animate(context, &made, rates[i], &out));
        const char *delay = (char *)memmem(test_join(context, &out).data, out.size, "fcTL", 4) + 24;
        cr_expect_float_eq(rates[i] * io_get_big(delay, 2) / io_get_big(delay + 2, 2), 1, 1e-3);
        test_context_end(context);
    }
}

static bool animate_and_drop(io_context *context, void *made) {
    return animate(context, made, 20, &(io_buffer_list){0});
}

Test(apng, survives_every_fault) {
    io_context *context = test_context_begin(NULL);
    for (io_png_compression compression = IO_PNG_FAST; compression <= IO_PNG_SMALL; compression++) {
        animation made = paint_frames(context, (io_png_options){40, 6, IO_PNG_RGBA8, compression});
        test_every_fault(animate_and_drop, &made);
    }
    test_context_end(context);
}
