#include <criterion/criterion.h>
#include <png.h>
#include <stdlib.h>
#include <zlib.h>

#include "io/byte_order.h"
#include "io/images/image.h"
#include "support/random.h"
#include "support/samples.h"
#include "support/work.h"

#define BYTES(text) ((io_bytes){text, sizeof(text) - 1})

static io_context *context;
static uint8_t expected[SAMPLE_HEIGHT][SAMPLE_WIDTH][4];

static void begin(void) {
    context = test_context_begin(NULL);
}

static void end(void) {
    test_context_end(context);
}

TestSuite(image, .init = begin, .fini = end);

static fr_image read_image(io_bytes file, io_image_orientation orientation) {
    fr_image image;
    cr_assert(io_image_read(context, file, orientation, &image), "%s", context->job.error.message);
    cr_assert(io_adopt(context, image.pixels));
    return image;
}

static const uint8_t *pixel_of(fr_image image, int x, int y) {
    return image.pixels + 4 * (y * image.width + x);
}

static void expect_refusal(io_bytes file, int code, const char *words) {
    fr_image image;
    cr_assert_not(io_image_read(context, file, IO_IMAGE_UPRIGHT, &image), "for \"%s\"", words);
    cr_expect(context->job.error.code == code && strstr(context->job.error.message, words),
              "%d: %s, not \"%s\"", context->job.error.code, context->job.error.message, words);
    cr_expect_null(image.pixels);
}

static io_bytes plain_png(void) {
    return sample_png(context, (sample_png_options){.color_type = PNG_COLOR_TYPE_RGBA, .bit_depth = 8},
                      expected);
}

static char *copy_of(io_bytes file) {
    return memcpy(io_alloc(context, file.size, 1), file.data, file.size);
}

Test(image, reads_every_kind_of_png) {
    static const struct {
        int color_type, least_depth, most_depth;
    } kinds[] = {{PNG_COLOR_TYPE_GRAY, 1, 16},
                 {PNG_COLOR_TYPE_PALETTE, 1, 8},
                 {PNG_COLOR_TYPE_RGB, 8, 16},
                 {PNG_COLOR_TYPE_GA, 8, 16},
                 {PNG_COLOR_TYPE_RGBA, 8, 16}};
    for (size_t i = 0; i < FR_COUNT(kinds); i++)
        for (int depth = kinds[i].least_depth; depth <= kinds[i].most_depth; depth *= 2)
            for (int variant = 0; variant < (kinds[i].color_type & PNG_COLOR_MASK_ALPHA ? 2 : 4); variant++) {
                sample_png_options options = {kinds[i].color_type, depth, variant & 1,
                                              .transparency = variant & 2};
                fr_image image = read_image(sample_png(context, options, expected), IO_IMAGE_UPRIGHT);
                cr_assert(image.width == SAMPLE_WIDTH && image.height == SAMPLE_HEIGHT);
                cr_expect_arr_eq(image.pixels, expected, sizeof expected, "type %d, depth %d, variant %d",
                                 options.color_type, depth, variant);
            }
}

Test(image, skips_a_large_private_chunk_of_a_png) {
    enum { HEADER = 33, SIZE = 9000000 };
    io_bytes file = plain_png();
    uint8_t *larger = io_zeroed(context, file.size + 12 + SIZE, 1);
    uint8_t *type = io_put_big(mempcpy(larger, file.data, HEADER), 4, SIZE);
    uint8_t *crc = (uint8_t *)mempcpy(type, "prVt", 4) + SIZE;
    memcpy(io_put_big(crc, 4, crc32(0, type, 4 + SIZE)), file.data + HEADER, file.size - HEADER);
    fr_image image = read_image((io_bytes){(char *)larger, file.size + 12 + SIZE}, IO_IMAGE_UPRIGHT);
    cr_expect_arr_eq(image.pixels, expected, sizeof expected);
}

static int jpeg_value(sample_jpeg_kind kind, int x, int y, int channel) {
    if (channel == 3)
        return 255;
    int light = kind >= SAMPLE_CMYK ? sample_value(x, y, 3) : 255;
    return sample_value(x, y, kind == SAMPLE_GREY ? 0 : channel) * light / 255;
}

Test(image, reads_every_kind_of_jpeg) {
    for (sample_jpeg_kind kind = SAMPLE_BASELINE; kind <= SAMPLE_YCCK; kind++) {
        fr_image image = read_image(sample_jpeg(context, kind, (io_bytes){0}), IO_IMAGE_UPRIGHT);
        cr_assert(image.width == SAMPLE_WIDTH && image.height == SAMPLE_HEIGHT);
        for (int i = 0; i < SAMPLE_WIDTH * SAMPLE_HEIGHT * 4; i++)
            cr_assert_leq(
                abs(image.pixels[i] - jpeg_value(kind, i / 4 % SAMPLE_WIDTH, i / 4 / SAMPLE_WIDTH, i % 4)),
                i % 4 == 3 ? 0 : 8, "kind %d, byte %d", kind, i);
    }
}

static void expect_sample_at(fr_image image, int left, int top, int tolerance) {
    for (int y = 0; y < SAMPLE_HEIGHT; y++)
        for (int x = 0; x < SAMPLE_WIDTH; x++)
            for (int i = 0; i < 4; i++)
                cr_assert_leq(abs(pixel_of(image, left + x, top + y)[i] - sample_value(x, y, i)),
                              i == 3 ? 0 : tolerance, "at %d, %d", x, y);
}

Test(image, reads_lossless_and_lossy_webp) {
    expect_sample_at(read_image(sample_webp(context, true), IO_IMAGE_UPRIGHT), 0, 0, 0);
    expect_sample_at(read_image(sample_webp(context, false), IO_IMAGE_UPRIGHT), 0, 0, 10);
}

static uint8_t *put_chunk_header(uint8_t *at, const char *type, size_t size) {
    return io_put_little(mempcpy(at, type, 4), 4, size);
}

/* The extended container of RFC 9649 around the lossless sample. With a margin it is an animation whose frame
 * stands that far from the top-left corner. */
static io_bytes extended_webp(int margin, io_bytes exif) {
    enum { ANIMATION = 0x02, HAS_EXIF = 0x08, ALPHA = 0x10 };
    io_bytes simple = sample_webp(context, true), stream = {simple.data + 12, simple.size - 12};
    uint8_t *file = io_zeroed(context, simple.size + exif.size + 100, 1);
    uint8_t *at = put_chunk_header(file + 12, "VP8X", 10);
    at = io_put_little(at, 4, ALPHA | HAS_EXIF | (margin ? ANIMATION : 0));
    at = io_put_little(io_put_little(at, 3, SAMPLE_WIDTH + margin - 1), 3, SAMPLE_HEIGHT + margin - 1);
    if (margin) {
        at = put_chunk_header(put_chunk_header(at, "ANIM", 6) + 6, "ANMF", 16 + stream.size);
        at = io_put_little(io_put_little(at, 3, margin / 2), 3, margin / 2);
        at = io_put_little(io_put_little(at, 3, SAMPLE_WIDTH - 1), 3, SAMPLE_HEIGHT - 1) + 4;
    }
    at = put_chunk_header(mempcpy(at, stream.data, stream.size), "EXIF", exif.size);
    size_t size = (size_t)((uint8_t *)mempcpy(at, exif.data, exif.size) - file) + exif.size % 2;
    io_put_big(put_chunk_header(file, "RIFF", size - 8), 4, io_get_big("WEBP", 4));
    return (io_bytes){(char *)file, size};
}

Test(image, reads_the_first_frame_of_an_animated_webp) {
    fr_image image = read_image(extended_webp(4, BYTES("")), IO_IMAGE_UPRIGHT);
    cr_assert(image.width == SAMPLE_WIDTH + 4 && image.height == SAMPLE_HEIGHT + 4);
    expect_sample_at(image, 4, 4, 0);
    cr_expect_eq(pixel_of(image, 3, 10)[3], 0);
}

/* With JPEG's prefix of six bytes, and a tag before the one that matters. */
static io_bytes exif_of(int orientation, bool little) {
    uint8_t *(*put)(uint8_t *, size_t, uint64_t) = little ? io_put_little : io_put_big;
    uint8_t *exif = io_zeroed(context, 44, 1);
    uint8_t *at = put(put(put(mempcpy(exif, little ? "Exif\0\0II" : "Exif\0\0MM", 8), 2, 42), 4, 8), 2, 2);
    at = put(put(put(put(at, 2, 256), 2, 4), 4, 1), 4, 3);
    put(put(put(put(at, 2, 274), 2, 3), 4, 1), 2, (uint64_t)orientation);
    return (io_bytes){(char *)exif, 44};
}

/* The EXIF standard says, for each value, on which side the stored row 0 and column 0 are seen. */
static void expect_turned(io_bytes file, int orientation) {
    static const char *const sides[] = {"", "TL", "TR", "BR", "BL", "LT", "RT", "RB", "LB"};
    char row_side = sides[orientation][0], column_side = sides[orientation][1];
    fr_image stored = read_image(file, IO_IMAGE_AS_STORED), seen = read_image(file, IO_IMAGE_UPRIGHT);
    bool sideways = row_side == 'L' || row_side == 'R';
    cr_assert_eq(stored.width, SAMPLE_WIDTH);
    cr_assert_eq(seen.width, sideways ? SAMPLE_HEIGHT : SAMPLE_WIDTH);
    cr_assert_eq(seen.height, sideways ? SAMPLE_WIDTH : SAMPLE_HEIGHT);
    for (int row = 0; row < SAMPLE_HEIGHT; row++)
        for (int column = 0; column < SAMPLE_WIDTH; column++) {
            int by_row = strchr("TL", row_side) ? row : SAMPLE_HEIGHT - 1 - row;
            int by_column = strchr("TL", column_side) ? column : SAMPLE_WIDTH - 1 - column;
            const uint8_t *pixel =
                sideways ? pixel_of(seen, by_row, by_column) : pixel_of(seen, by_column, by_row);
            if (memcmp(pixel, pixel_of(stored, column, row), 4) != 0)
                cr_assert_fail("%s, orientation %d", io_image_format(file), orientation);
        }
}

Test(image, turns_a_photograph_upright_but_not_a_texture) {
    for (int orientation = 1; orientation <= 8; orientation++)
        for (int little = 0; little < 2; little++) {
            io_bytes exif = exif_of(orientation, little), bare = {exif.data + 6, exif.size - 6};
            sample_png_options options = {PNG_COLOR_TYPE_RGB, 8, .exif = bare};
            expect_turned(sample_jpeg(context, SAMPLE_BASELINE, exif), orientation);
            expect_turned(sample_png(context, options, expected), orientation);
            expect_turned(extended_webp(0, little ? exif : bare), orientation);
        }
}

Test(image, ignores_exif_that_is_cut_short_or_meaningless) {
    io_bytes exif = exif_of(6, true);
    for (size_t size = 1; size < 40; size++)
        expect_turned(sample_jpeg(context, SAMPLE_GREY, (io_bytes){exif.data, size}), 1);
    expect_turned(sample_jpeg(context, SAMPLE_GREY, exif_of(0, true)), 1);
    expect_turned(sample_jpeg(context, SAMPLE_GREY, exif_of(9, false)), 1);
}

enum { SAMPLE_COUNT = 8 };

static io_bytes any_sample(int index) {
    io_bytes exif = exif_of(6, true);
    sample_png_options interlaced = {PNG_COLOR_TYPE_PALETTE, 4, .interlaced = true, .transparency = true};
    if (index < 3)
        return sample_jpeg(context, (sample_jpeg_kind)index, exif);
    if (index < 5)
        return index == 3 ? plain_png() : sample_png(context, interlaced, expected);
    return index < 7 ? sample_webp(context, index == 5) : extended_webp(2, BYTES(""));
}

/* From a block of exactly its size, so that a sanitizer sees a read past the end. */
static bool try_to_read(const char *bytes, size_t size, fr_image *image) {
    char *exact = memcpy(malloc(size), bytes, size);
    context->place = (io_place){0};
    bool done = io_image_read(context, (io_bytes){exact, size}, IO_IMAGE_UPRIGHT, image);
    free(exact);
    return done;
}

Test(image, a_truncated_file_is_refused_unless_every_pixel_is_there) {
    for (int index = 0; index < SAMPLE_COUNT; index++) {
        io_bytes file = any_sample(index);
        fr_image whole = read_image(file, IO_IMAGE_UPRIGHT), image;
        for (size_t size = 1; size < file.size; size++) {
            bool done = try_to_read(file.data, size, &image);
            const fr_error *error = &context->job.error;
            if (done ? memcmp(image.pixels, whole.pixels, (size_t)4 * whole.width * whole.height) != 0
                     : size >= 12 && !(error->code == IO_UNREADABLE && strstr(error->message, "ends before") &&
                                       context->place.at == size))
                cr_assert_fail("sample %d, %zu of %zu bytes: %s", index, size, file.size,
                               done ? "read" : error->message);
            fr_free(image.pixels);
        }
    }
}

Test(image, a_jpeg_may_lack_its_end_marker_or_have_bytes_after_it) {
    io_bytes file = sample_jpeg(context, SAMPLE_BASELINE, (io_bytes){0});
    char *longer = memcpy(io_zeroed(context, file.size + 99, 1), file.data, file.size);
    const uint8_t *whole = read_image(file, IO_IMAGE_UPRIGHT).pixels;
    cr_expect_arr_eq(read_image((io_bytes){longer, file.size - 2}, IO_IMAGE_UPRIGHT).pixels, whole,
                     sizeof expected);
    cr_expect_arr_eq(read_image((io_bytes){longer, file.size + 99}, IO_IMAGE_UPRIGHT).pixels, whole,
                     sizeof expected);
}

Test(image, a_changed_byte_gives_an_image_or_a_client_error) {
    test_random random = {7};
    context->limits.max_pixels = 100000;
    for (int index = 0; index < SAMPLE_COUNT; index++) {
        io_bytes file = any_sample(index);
        char *changed = copy_of(file);
        for (size_t at = 0; at < file.size; at++) {
            fr_image image;
            changed[at] = (char)test_bits(&random);
            int code = try_to_read(changed, file.size, &image) ? IO_UNREADABLE : context->job.error.code;
            if (code != IO_UNREADABLE && code != IO_UNSUPPORTED_FORMAT && code != FR_LIMIT_EXCEEDED)
                cr_assert_fail("sample %d, byte %zu: %s", index, at, context->job.error.message);
            fr_free(image.pixels);
            changed[at] = file.data[at];
        }
    }
}

Test(image, names_the_cause_and_the_place_of_damage) {
    io_bytes file = plain_png();
    char *changed = copy_of(file);
    changed[19] ^= 1;
    expect_refusal((io_bytes){changed, file.size}, IO_UNREADABLE, "the PNG image is damaged (IHDR: CRC error)");
    cr_expect(context->place.unit == IO_AT_BYTE && context->place.at == 33);
}

static io_bytes png_claiming(uint32_t width, uint32_t height) {
    io_bytes file = plain_png();
    uint8_t *changed = (uint8_t *)copy_of(file);
    io_put_big(io_put_big(changed + 16, 4, width), 4, height);
    io_put_big(changed + 29, 4, crc32(0, changed + 12, 17));
    return (io_bytes){(char *)changed, file.size};
}

static io_bytes jpeg_claiming(uint32_t width, uint32_t height) {
    io_bytes file = sample_jpeg(context, SAMPLE_PROGRESSIVE, (io_bytes){0});
    char *changed = copy_of(file);
    io_put_big(io_put_big((uint8_t *)memmem(changed, file.size, "\xff\xc2", 2) + 5, 2, height), 2, width);
    return (io_bytes){changed, file.size};
}

Test(image, checks_the_claimed_size_before_spending_memory) {
    fr_budget *usual = context->job.budget;
    context->job.budget = fr_budget_create(&(fr_budget_options){.limit = 200000});
    expect_refusal(png_claiming(2000000000, 1), FR_LIMIT_EXCEEDED,
                   "2000000000 x 1 pixels, over the limit of 16384 a side");
    expect_refusal(jpeg_claiming(16000, 16000), FR_LIMIT_EXCEEDED, "--max-pixels");
    expect_refusal(png_claiming(10000, 10000), IO_UNREADABLE, "ends before its pixels");
    expect_refusal(jpeg_claiming(10000, 10000), IO_UNREADABLE, "ends before its pixels");
    context->limits.max_pixels = SAMPLE_WIDTH * SAMPLE_HEIGHT - 1;
    for (int index = 0; index < SAMPLE_COUNT; index++)
        expect_refusal(any_sample(index), FR_LIMIT_EXCEEDED, "--max-pixels");
    fr_budget_destroy(context->job.budget);
    context->job.budget = usual;
}

Test(image, refuses_a_jpeg_of_endless_scans) {
    io_bytes file = sample_jpeg(context, SAMPLE_PROGRESSIVE, (io_bytes){0});
    const char *scan = memmem(file.data, file.size, "\xff\xda", 2);
    const char *next = memmem(scan, file.size - (size_t)(scan - file.data), "\xff\xc4", 2);
    char *endless = io_alloc(context, 300, file.size),
         *at = mempcpy(endless, file.data, (size_t)(scan - file.data));
    for (int i = 0; i < 299; i++)
        at = mempcpy(at, scan, (size_t)(next - scan));
    expect_refusal((io_bytes){endless, (size_t)(at - endless)}, FR_LIMIT_EXCEEDED, "scans");
}

Test(image, names_the_kinds_that_it_does_not_read) {
    expect_refusal(BYTES("GIF89a\1\0\1\0"), IO_UNSUPPORTED_FORMAT, "GIF images are not supported; convert");
    expect_refusal(BYTES("BM\x3a\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\1\0\0\0\1\0\0\0\1\0\x18\0"),
                   IO_UNSUPPORTED_FORMAT, "BMP");
    expect_refusal(BYTES("II*\0\x08\0\0\0"), IO_UNSUPPORTED_FORMAT, "TIFF");
    expect_refusal(BYTES("\0\0\0\x18"
                         "ftypheic\0\0\0\0"),
                   IO_UNSUPPORTED_FORMAT, "HEIC");
    expect_refusal(BYTES("\0\0\0\x1c"
                         "ftypavif\0\0\0\0"),
                   IO_UNSUPPORTED_FORMAT, "AVIF");
    expect_refusal(BYTES("\xabKTX 20\xbb\r\n\x1a\n"), IO_UNSUPPORTED_FORMAT, "KTX2");
    expect_refusal(BYTES("<html>"), IO_UNSUPPORTED_FORMAT, "not a PNG, JPEG or WebP");
    expect_refusal(BYTES(""), IO_UNREADABLE, "empty");
    cr_expect_null(io_image_format(BYTES("BMW door handle, binary STL, exported at 0.1 mm")));
    cr_expect_str_eq(io_image_format(plain_png()), "png");
}

static bool read_upright(io_context *own, void *file) {
    fr_image image;
    bool done = io_image_read(own, *(io_bytes *)file, IO_IMAGE_UPRIGHT, &image);
    fr_free(image.pixels);
    return done;
}

Test(image, survives_every_fault) {
    for (int index = 0; index < SAMPLE_COUNT; index++) {
        io_bytes file = any_sample(index);
        test_every_fault(read_upright, &file);
    }
}
