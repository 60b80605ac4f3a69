/* The small PNG stream: libpng's, which chooses a filter for each row. It keeps zlib's default level, because
 * the highest takes five times as long to save a render 3 to 7% of its bytes. */
#include "io/images/libpng_hooks.h"
#include "io/images/png_stream.h"

enum { IDAT = 0x49444154 };

/* libpng writes a whole file, of which only the stream is wanted. */
static void keep_stream(png_structp png, png_bytep bytes, size_t size) {
    const io_libpng *hooks = png_get_error_ptr(png);
    bool in_stream = png_get_io_chunk_type(png) == IDAT && (png_get_io_state(png) & PNG_IO_CHUNK_DATA);
    if (in_stream && !fr_buffer_append(png_get_io_ptr(png), hooks->job, bytes, size))
        png_longjmp(png, 1);
}

static bool write_rows(fr_job *job, png_structp png, png_infop info, const io_png_options *options,
                       const uint8_t *pixels) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    io_png_layout layout = io_png_layout_of(options->pixels);
    png_set_IHDR(png, info, (png_uint_32)options->width, (png_uint_32)options->height, layout.bit_depth,
                 layout.color_type, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    png_set_swap(png);
    for (int y = 0; y < options->height; y++) {
        if (!fr_job_check(job))
            return false;
        png_write_row(png, pixels + (size_t)y * (size_t)options->width * layout.pixel_bytes);
    }
    return true;
}

bool io_png_deflate_small(fr_job *job, const io_png_options *options, const void *pixels,
                          io_png_stream *stream) {
    stream->parts = fr_alloc_zeroed(job, 1, sizeof *stream->parts);
    if (!stream->parts)
        return false;
    stream->count = 1;
    io_libpng hooks = {.job = job};
    png_structp png = io_libpng_writer(&hooks);
    png_infop info = png_create_info_struct(png);
    if (info)
        png_set_write_fn(png, stream->parts, keep_stream, NULL);
    bool done = info && write_rows(job, png, info, options, pixels);
    png_destroy_write_struct(&png, &info);
    return done;
}
