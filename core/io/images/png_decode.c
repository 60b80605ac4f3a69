#include "io/byte_order.h"
#include "io/images/decoder.h"
#include "io/images/libpng_hooks.h"

enum { SIGNATURE_BYTES = 8, CHUNK_OVERHEAD = 12, BEST_DEFLATE_RATIO = 1032 };

typedef struct input {
    io_context *context;
    io_bytes file;
    size_t at;
    bool whole;
} input;

static void read_bytes(png_structp png, png_bytep bytes, size_t size) {
    input *in = png_get_io_ptr(png);
    bool present = size <= in->file.size - in->at || io_image_fail_truncated(in->context, "PNG", in->file);
    if (!present || !fr_job_check(&in->context->job))
        png_longjmp(png, 1);
    memcpy(bytes, in->file.data + in->at, size);
    in->at += size;
}

static bool read_rows(input *in, png_structp png, png_infop info, fr_image *image) {
    png_set_read_fn(png, in, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png, 0); /* no limit: an editor's own chunks can be large, and are only skipped */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* all that do not make the pixels */
    png_read_info(png, info);
    uint32_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    if (!io_image_check_size(in->context, "PNG", width, height))
        return false;
    if (png_get_rowbytes(png, info) * height / BEST_DEFLATE_RATIO > in->file.size)
        return io_image_fail_truncated(in->context, "PNG", in->file);
    if (!io_image_allocate(in->context, width, in->whole ? height : 1, image))
        return false;

    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++)
        for (size_t y = 0; y < height; y++)
            png_read_row(png, image->pixels + (in->whole ? y * width * 4 : 0), NULL);
    return true;
}

static bool read_guarded(input *in, png_structp png, png_infop info, fr_image *image) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_rows(in, png, info, image);
}

bool io_png_decode(io_context *context, io_bytes file, bool whole, fr_image *image) {
    io_libpng hooks = {.job = &context->job};
    input in = {.context = context, .file = file, .whole = whole};
    png_structp png = io_libpng_reader(&hooks);
    png_infop info = png_create_info_struct(png);
    bool done = info && read_guarded(&in, png, info, image);
    png_destroy_read_struct(&png, &info, NULL);
    if (!done && context->job.error.code == IO_UNREADABLE && context->place.unit == IO_NOWHERE)
        context->place = (io_place){IO_AT_BYTE, in.at};
    return done;
}

io_bytes io_png_exif(io_bytes file) {
    for (size_t at = SIGNATURE_BYTES; at + CHUNK_OVERHEAD <= file.size;) {
        size_t size = io_get_big(file.data + at, 4);
        if (size > file.size - at - CHUNK_OVERHEAD)
            break;
        if (memcmp(file.data + at + 4, "eXIf", 4) == 0)
            return (io_bytes){file.data + at + 8, size};
        at += size + CHUNK_OVERHEAD;
    }
    return (io_bytes){0};
}
