/* The images and environments of frusta/io.h. */
#include "io/disk/output.h"
#include "io/disk/paths.h"
#include "io/disk/read.h"
#include "io/images/image.h"
#include "io/images/jpeg.h"
#include "io/images/png.h"
#include "io/images/radiance.h"
#include "io/images/webp.h"
#include "io/library/call.h"

enum { JPEG_QUALITY = 90, WEBP_QUALITY = 80, BEST_QUALITY = 100 };

/* ---- Reading -------------------------------------------------------------------------------------------- */

/* The file is at `path`, or if that is NULL it is `file`. */
static bool get_image(fr_job *job, const char *path, io_bytes file, const fr_read_options *options,
                      fr_image *image) {
    io_context context;
    fr_read_options known;
    bool ok = io_begin_reading(&context, job, options, &known) &&
              (!path || io_read_file(&context, path, &file)) &&
              io_image_read(&context, file, IO_IMAGE_UPRIGHT, image);
    if (!ok)
        *image = (fr_image){0};
    return io_end_call(&context, job, path, ok);
}

bool fr_image_load(fr_job *job, const char *path, const fr_read_options *options, fr_image *image) {
    return get_image(job, path, (io_bytes){0}, options, image);
}

bool fr_image_read(fr_job *job, const void *data, size_t size, const fr_read_options *options,
                   fr_image *image) {
    return get_image(job, NULL, (io_bytes){size ? data : "", size}, options, image);
}

void fr_image_free(fr_image *image) {
    fr_free(image->pixels);
    *image = (fr_image){0};
}

static fr_environment *get_environment(fr_job *job, const char *path, io_bytes file,
                                       const fr_read_options *options) {
    io_context context;
    fr_read_options known;
    io_radiance picture;
    fr_environment *environment = NULL;
    if (io_begin_reading(&context, job, options, &known) && (!path || io_read_file(&context, path, &file)) &&
        io_radiance_read(&context, file, &picture)) {
        environment = fr_environment_create(&context.job, picture.width, picture.height, picture.rgb);
        fr_free(picture.rgb);
    }
    io_end_call(&context, job, path, environment != NULL);
    return environment;
}

fr_environment *fr_environment_load(fr_job *job, const char *path, const fr_read_options *options) {
    return get_environment(job, path, (io_bytes){0}, options);
}

fr_environment *fr_environment_read(fr_job *job, const void *data, size_t size,
                                    const fr_read_options *options) {
    return get_environment(job, NULL, (io_bytes){size ? data : "", size}, options);
}

/* ---- Writing -------------------------------------------------------------------------------------------- */

static bool choose_format(io_context *context, const char *path, fr_image_format *format) {
    static const struct {
        const char *ending;
        fr_image_format format;
    } endings[] = {
        {".png", FR_IMAGE_PNG}, {".jpg", FR_IMAGE_JPEG}, {".jpeg", FR_IMAGE_JPEG}, {".webp", FR_IMAGE_WEBP}};
    for (size_t i = 0; *format == FR_IMAGE_DEFAULT && i < FR_COUNT(endings); i++)
        if (io_path_ends_with(path, endings[i].ending))
            *format = endings[i].format;
    return *format != FR_IMAGE_DEFAULT || io_is_standard_stream(path) ||
           io_fail(context, FR_INVALID_VALUE,
                   "%.200s does not end in .png, .jpg or .webp; rename it, or set the options' `format`", path);
}

static bool encode_webp(io_context *context, const fr_image *image, const fr_write_options *options,
                        io_buffer_list *file) {
    io_webp *webp =
        io_webp_begin(context, &(io_webp_options){.width = image->width,
                                                  .height = image->height,
                                                  .frame_count = 1,
                                                  .fps = 1,
                                                  .lossless = options->quality == BEST_QUALITY,
                                                  .quality = options->quality ? options->quality : WEBP_QUALITY,
                                                  .small = options->compact});
    return webp && io_webp_add(&context->job, webp, 0, image->pixels) && io_webp_finish(context, webp, file);
}

static bool encode(io_context *context, const fr_image *image, const fr_write_options *options,
                   io_buffer_list *file) {
    int most = options->format == FR_IMAGE_WEBP ? IO_WEBP_MAX_SIDE : FR_MAX_SIDE;
    if (image->width < 1 || image->height < 1 || image->width > most || image->height > most)
        return io_fail(context, FR_INVALID_VALUE, "the image is %dx%d; each side must be 1 to %d pixels",
                       image->width, image->height, most);
    if (options->quality < 0 || options->quality > BEST_QUALITY)
        return io_fail(context, FR_INVALID_VALUE, "`quality` is %d; use 1 to 100, or 0 for the default",
                       options->quality);
    switch (options->format) {
    case FR_IMAGE_DEFAULT:
    case FR_IMAGE_PNG:
        return io_png_write(context,
                            &(io_png_options){image->width, image->height, IO_PNG_RGBA8,
                                              options->compact ? IO_PNG_SMALL : IO_PNG_FAST},
                            image->pixels, file);
    case FR_IMAGE_JPEG:
        return io_jpeg_write(context, image, options->quality ? options->quality : JPEG_QUALITY, file);
    case FR_IMAGE_WEBP:
        return encode_webp(context, image, options, file);
    }
    return io_fail(context, FR_UNSUPPORTED_FORMAT, "libfrusta-io %s has no image format %d", FR_VERSION,
                   (int)options->format);
}

bool fr_image_save(fr_job *job, const char *path, const fr_image *image, const fr_write_options *options) {
    io_context context;
    fr_write_options known;
    io_buffer_list file = {0};
    io_output output;
    bool ok = io_begin_writing(&context, job, options, &known) &&
              choose_format(&context, path, &known.format) && encode(&context, image, &known, &file) &&
              io_output_open(&context, path, FR_UNWRITABLE, &output);
    if (ok) {
        ok = io_output_write(&output, &file) && io_output_keep(&output);
        io_output_close(&output);
    }
    return io_end_call(&context, job, NULL, ok);
}

void *fr_image_encode(fr_job *job, const fr_image *image, const fr_write_options *options, size_t *size) {
    io_context context;
    fr_write_options known;
    io_buffer_list file = {0};
    void *bytes = io_begin_writing(&context, job, options, &known) && encode(&context, image, &known, &file)
                      ? fr_alloc(&context.job, file.size, 1)
                      : NULL;
    if (bytes)
        io_cursor_copy(&(io_cursor){file.items, 0}, bytes, file.size);
    *size = bytes ? file.size : 0;
    io_end_call(&context, job, NULL, bytes != NULL);
    return bytes;
}

void fr_encoded_free(void *bytes) {
    fr_free(bytes);
}
