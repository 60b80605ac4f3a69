#include "bench/support/libpng.h"

#include <png.h>

#include "bench/support/measure.h"

static void append(png_structp png, png_bytep bytes, size_t size) {
    fr_job job = {0};
    if (!fr_buffer_append(png_get_io_ptr(png), &job, bytes, size))
        bench_fail("%s", job.error.message);
}

void bench_libpng_encode(const fr_image *image, bool bottom_up, fr_buffer *file) {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    file->size = 0;
    png_set_write_fn(png, file, append, NULL);
    png_set_IHDR(png, info, (png_uint_32)image->width, (png_uint_32)image->height, 8, PNG_COLOR_TYPE_RGBA,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (int y = 0; y < image->height; y++)
        png_write_row(png, image->pixels + (size_t)4 * image->width * (bottom_up ? image->height - 1 - y : y));
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
}
