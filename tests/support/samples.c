#include "support/samples.h"

#include <criterion/criterion.h>
#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <webp/encode.h>

#include <jpeglib.h>

uint8_t sample_value(int x, int y, int channel) {
    static const int from[4] = {20, 240, 60, 255}, along_x[4] = {5, -2, 1, -1}, along_y[4] = {1, -4, 6, -3};
    return (uint8_t)(from[channel] + along_x[channel] * x + along_y[channel] * y);
}

static io_bytes keep(io_context *context, const void *bytes, size_t size) {
    return (io_bytes){memcpy(io_alloc(context, size, 1), bytes, size), size};
}

static png_color palette_entry(unsigned index) {
    return (png_color){(png_byte)(255 - index), (png_byte)(7 * index), (png_byte)index};
}

static png_byte palette_alpha(unsigned index) {
    return (png_byte)(40 + 3 * index);
}

static unsigned stored_value(int x, int y, int channel, int bit_depth) {
    return (unsigned)(sample_value(x, y, channel) << 8 | (uint8_t)(91 * x + 53 * y)) >> (16 - bit_depth);
}

static void expect_pixel(sample_png_options options, int x, int y, uint8_t rgba[4]) {
    unsigned index = stored_value(x, y, 0, options.bit_depth);
    if (options.color_type == PNG_COLOR_TYPE_PALETTE) {
        png_color color = palette_entry(index);
        memcpy(
            rgba,
            (uint8_t[]){color.red, color.green, color.blue, options.transparency ? palette_alpha(index) : 255},
            4);
        return;
    }
    bool colored = options.color_type & PNG_COLOR_MASK_COLOR, is_key = options.transparency;
    for (int i = 0; i < 4; i++) {
        int channel = colored ? i : i / 3;
        unsigned value = stored_value(x, y, channel, options.bit_depth);
        rgba[i] = (uint8_t)lround(value * 255.0 / ((1 << options.bit_depth) - 1));
        is_key &= i == 3 || value == stored_value(3, 2, channel, options.bit_depth);
    }
    if (!(options.color_type & PNG_COLOR_MASK_ALPHA))
        rgba[3] = is_key ? 0 : 255;
}

/* The colour of the pixel (3, 2) is the transparent one. */
static void describe_colors(png_structp png, png_infop info, sample_png_options options) {
    png_color palette[256];
    png_byte alphas[256];
    for (unsigned i = 0; i < 256; i++) {
        palette[i] = palette_entry(i);
        alphas[i] = palette_alpha(i);
    }
    int entries = options.color_type == PNG_COLOR_TYPE_PALETTE ? 1 << options.bit_depth : 0;
    png_color_16 key = {.red = (png_uint_16)stored_value(3, 2, 0, options.bit_depth),
                        .green = (png_uint_16)stored_value(3, 2, 1, options.bit_depth),
                        .blue = (png_uint_16)stored_value(3, 2, 2, options.bit_depth)};
    key.gray = key.red;
    if (entries)
        png_set_PLTE(png, info, palette, entries);
    if (options.transparency)
        png_set_tRNS(png, info, alphas, entries, &key);
    png_set_gAMA(png, info, 1.0); /* which a reader of textures must ignore */
}

io_bytes sample_png(io_context *context, sample_png_options options,
                    uint8_t expected[SAMPLE_HEIGHT][SAMPLE_WIDTH][4]) {
    char *bytes;
    size_t size;
    FILE *file = open_memstream(&bytes, &size);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, SAMPLE_WIDTH, SAMPLE_HEIGHT, options.bit_depth, options.color_type,
                 options.interlaced, 0, 0);
    describe_colors(png, info, options);
    png_write_info(png, info);
    png_set_packing(png);
    png_byte stored[SAMPLE_HEIGHT][SAMPLE_WIDTH * 8], *rows[SAMPLE_HEIGHT];
    for (int y = 0; y < SAMPLE_HEIGHT; y++) {
        png_byte *at = rows[y] = stored[y];
        for (int x = 0; x < SAMPLE_WIDTH; x++) {
            expect_pixel(options, x, y, expected[y][x]);
            for (int channel = 0; channel < png_get_channels(png, info); channel++)
                for (int shift = options.bit_depth == 16 ? 8 : 0; shift >= 0; shift -= 8)
                    *at++ = (png_byte)(stored_value(x, y, channel, options.bit_depth) >> shift);
        }
    }
    png_write_image(png, rows);
    if (options.exif.size)
        png_write_chunk(png, (png_const_bytep) "eXIf", (png_const_bytep)options.exif.data, options.exif.size);
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(file);
    io_bytes kept = keep(context, bytes, size);
    free(bytes);
    return kept;
}

io_bytes sample_jpeg(io_context *context, sample_jpeg_kind kind, io_bytes exif) {
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    unsigned char *bytes = NULL;
    unsigned long size = 0;
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &bytes, &size);
    jpeg.image_width = SAMPLE_WIDTH;
    jpeg.image_height = SAMPLE_HEIGHT;
    jpeg.input_components = kind == SAMPLE_GREY ? 1 : kind >= SAMPLE_CMYK ? 4 : 3;
    jpeg.in_color_space = kind == SAMPLE_GREY ? JCS_GRAYSCALE : kind >= SAMPLE_CMYK ? JCS_CMYK : JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 98, TRUE);
    jpeg.arith_code = kind == SAMPLE_ARITHMETIC;
    if (kind == SAMPLE_YCCK)
        jpeg_set_colorspace(&jpeg, JCS_YCCK);
    if (kind == SAMPLE_PROGRESSIVE)
        jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    if (exif.size) {
        static const JOCTET xmp[] = "http://ns.adobe.com/xap/1.0/"; /* shares its marker with EXIF */
        jpeg_write_marker(&jpeg, JPEG_APP0 + 1, xmp, sizeof xmp);
        jpeg_write_marker(&jpeg, JPEG_APP0 + 1, (const JOCTET *)exif.data, (unsigned)exif.size);
    }
    for (int y = 0; y < SAMPLE_HEIGHT; y++) {
        JSAMPLE row[SAMPLE_WIDTH * 4];
        for (int i = 0; i < SAMPLE_WIDTH * jpeg.input_components; i++)
            row[i] = sample_value(i / jpeg.input_components, y, i % jpeg.input_components);
        jpeg_write_scanlines(&jpeg, (JSAMPROW[]){row}, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    io_bytes kept = keep(context, bytes, size);
    free(bytes);
    return kept;
}

io_bytes sample_webp(io_context *context, bool lossless) {
    uint8_t rgba[SAMPLE_HEIGHT * SAMPLE_WIDTH * 4], *bytes;
    for (int i = 0; i < (int)sizeof rgba; i++)
        rgba[i] = sample_value(i / 4 % SAMPLE_WIDTH, i / 4 / SAMPLE_WIDTH, i % 4);
    size_t size = lossless ? WebPEncodeLosslessRGBA(rgba, SAMPLE_WIDTH, SAMPLE_HEIGHT, SAMPLE_WIDTH * 4, &bytes)
                           : WebPEncodeRGBA(rgba, SAMPLE_WIDTH, SAMPLE_HEIGHT, SAMPLE_WIDTH * 4, 100, &bytes);
    cr_assert_gt(size, 0);
    io_bytes kept = keep(context, bytes, size);
    WebPFree(bytes);
    return kept;
}
