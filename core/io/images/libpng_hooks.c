#include "io/images/libpng_hooks.h"

static png_voidp allocate(png_structp png, png_alloc_size_t size) {
    io_libpng *hooks = png_get_mem_ptr(png);
    void *block = fr_alloc(hooks->job, size, 1);
    hooks->failed |= !block;
    return block;
}

static void release(png_structp png, png_voidp block) {
    (void)png;
    fr_free(block);
}

static void fail(png_structp png, png_const_charp message) {
    io_libpng *hooks = png_get_error_ptr(png);
    if (!hooks->failed)
        fr_set_error(hooks->job, IO_UNREADABLE, NULL, "the PNG image is damaged (%s); save it again", message);
    png_longjmp(png, 1);
}

static void ignore(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

png_structp io_libpng_reader(io_libpng *hooks) {
    return png_create_read_struct_2(PNG_LIBPNG_VER_STRING, hooks, fail, ignore, hooks, allocate, release);
}

png_structp io_libpng_writer(io_libpng *hooks) {
    return png_create_write_struct_2(PNG_LIBPNG_VER_STRING, hooks, fail, ignore, hooks, allocate, release);
}
