#include "io/images/radiance.h"

#include <math.h>

#include "io/images/decoder.h"
#include "io/images/image.h"
#include "math/srgb.h"

static bool is_format(io_bytes file, const char *name) {
    const char *format = io_image_format(file);
    return format && strcmp(format, name) == 0;
}

bool io_is_high_range(io_bytes file) {
    return is_format(file, "hdr") || is_format(file, "exr");
}

bool io_radiance_allocate(io_context *context, const char *format, int64_t width, int64_t height,
                          io_radiance *picture) {
    if (width < 1 || height < 1)
        return io_fail(context, IO_UNREADABLE, "the %s image has no pixels; export it again", format);
    if (!io_image_check_size(context, format, (uint32_t)FR_MIN(width, UINT32_MAX),
                             (uint32_t)FR_MIN(height, UINT32_MAX)))
        return false;
    *picture = (io_radiance){(int)width, (int)height,
                             fr_alloc(&context->job, (size_t)(width * height), 3 * sizeof(float))};
    return picture->rgb != NULL;
}

bool io_radiance_of_image(fr_job *job, const fr_image *image, io_radiance *picture) {
    size_t count = (size_t)image->width * image->height;
    *picture = (io_radiance){image->width, image->height, fr_alloc(job, count, 3 * sizeof(float))};
    const float *linear = fr_linear_from_byte();
    for (size_t i = 0; picture->rgb && i < count; i++)
        for (size_t channel = 0; channel < 3; channel++)
            picture->rgb[3 * i + channel] = linear[image->pixels[4 * i + channel]];
    return picture->rgb != NULL;
}

/* An infinity is most often a sun that did not fit a half float, so it becomes the brightest value that did.
 * Small negative values are usual after a change of colour space, and pass without a word. */
static void mend(io_context *context, const io_radiance *picture) {
    float *end = picture->rgb + 3 * (size_t)picture->width * picture->height;
    float brightest = 0;
    size_t faults = 0;
    for (const float *value = picture->rgb; value < end; value++)
        if (*value >= -0.01F && *value <= FR_MOST_RADIANCE)
            brightest = FR_MAX(brightest, *value);
        else
            faults++;
    if (!faults)
        return;
    for (float *value = picture->rgb; value < end; value++)
        *value = *value == INFINITY ? brightest : *value > 0 ? FR_MIN(*value, FR_MOST_RADIANCE) : 0;
    io_warn(context,
            "the environment has %zu %s negative, not finite or over 1e9; negative ones and NaN count as 0, "
            "infinity as its brightest value, and the others as 1e9",
            faults, faults == 1 ? "value that is" : "values that are");
}

static bool decode(io_context *context, io_bytes file, io_radiance *picture) {
    if (io_is_high_range(file))
        return (is_format(file, "hdr") ? io_hdr_decode : io_exr_decode)(context, file, picture);
    if (!io_image_format(file))
        return io_fail(context, file.size ? IO_UNSUPPORTED_FORMAT : IO_UNREADABLE,
                       "the environment is %s; send a Radiance .hdr, OpenEXR, PNG, JPEG or WebP image",
                       file.size ? "not an image" : "empty");
    fr_image image;
    bool ok = io_image_read(context, file, IO_IMAGE_UPRIGHT, &image) &&
              io_radiance_of_image(&context->job, &image, picture);
    fr_free(image.pixels);
    return ok;
}

bool io_radiance_read(io_context *context, io_bytes file, io_radiance *picture) {
    *picture = (io_radiance){0};
    if (decode(context, file, picture)) {
        mend(context, picture);
        return true;
    }
    fr_free(picture->rgb);
    *picture = (io_radiance){0};
    return false;
}

/* A picture of a few pixels is a plain colour or a gradient, and has no shape to lose. */
void io_warn_unless_panorama(io_context *context, int width, int height) {
    if (width > 16 && height > 16 && (2 * width < 3 * height || 2 * width > 5 * height))
        io_warn(context,
                "the environment is %d x %d pixels, and is stretched over all directions; an equirectangular "
                "panorama is twice as wide as it is high",
                width, height);
}

static void end_environment(void *environment) {
    fr_environment_destroy(environment);
}

const fr_environment *io_environment_create(io_context *context, io_radiance *picture) {
    io_warn_unless_panorama(context, picture->width, picture->height);
    fr_environment *made = fr_environment_create(&context->job, picture->width, picture->height, picture->rgb);
    fr_free(picture->rgb);
    picture->rgb = NULL;
    return made && fr_arena_defer(&context->arena, &context->job, end_environment, made) ? made : NULL;
}
