#include "io/models/3mf/texture.h"

#include <math.h>

#include "io/images/image.h"
#include "io/models/xml.h"
#include "math/srgb.h"

static fr_wrap read_tile_style(const char *style, bool *bounded) {
    *bounded = style && strcmp(style, "none") == 0;
    if (!style || strcmp(style, "wrap") == 0)
        return FR_WRAP_REPEAT;
    return strcmp(style, "mirror") == 0 ? FR_WRAP_MIRROR : FR_WRAP_CLAMP;
}

io_3mf_texture *io_3mf_read_texture(io_reader *reader, io_bytes referrer, const char **attributes) {
    const char *given = io_xml_attribute(attributes, "path");
    const char *filter = io_xml_attribute(attributes, "filter");
    io_bytes path = io_bytes_of(given ? given : "");
    io_3mf_texture *texture = io_reader_alloc(reader, 1, sizeof *texture + path.size);
    if (!texture)
        return NULL;
    texture->referrer = referrer;
    texture->path = (io_bytes){memcpy(texture + 1, path.data, path.size), path.size};
    texture->map.wrap_u = read_tile_style(io_xml_attribute(attributes, "tilestyleu"), &texture->bounded[0]);
    texture->map.wrap_v = read_tile_style(io_xml_attribute(attributes, "tilestylev"), &texture->bounded[1]);
    texture->map.filter = filter && strcmp(filter, "nearest") == 0 ? FR_FILTER_NEAREST : FR_FILTER_LINEAR;
    return texture;
}

bool io_3mf_prepare_texture(io_reader *reader, io_3mf_texture *texture) {
    if (texture->prepared)
        return true;
    texture->prepared = true;
    return io_reader_side_texture(reader, texture->referrer, texture->path, FR_TEXTURE_COLOR,
                                  &texture->map.texture);
}

bool io_3mf_decode_texture(io_reader *reader, io_3mf_texture *texture) {
    if (texture->decoded)
        return true;
    texture->decoded = true;
    io_context *context = reader->context;
    const io_file *file = io_reader_find(reader, texture->referrer, texture->path);
    fr_image image;
    if (!file || !io_image_read(context, file->content, IO_IMAGE_AS_STORED, &image)) {
        if (file && context->job.error.code != IO_UNREADABLE &&
            context->job.error.code != IO_UNSUPPORTED_FORMAT)
            return false;
        io_clear_error(context);
        return io_3mf_prepare_texture(reader, texture); /* which says what is wrong */
    }
    texture->image = image;
    unsigned alphas = 255;
    for (size_t i = 0; i < (size_t)image.width * (size_t)image.height; i++)
        alphas &= image.pixels[4 * i + 3];
    texture->opaque = alphas == 255;
    return fr_arena_defer(&reader->scratch, &context->job, fr_free, image.pixels);
}

static size_t wrapped(int64_t texel, int64_t size, fr_wrap wrap) {
    if (texel >= 0 && texel < size)
        return (size_t)texel;
    if (wrap == FR_WRAP_CLAMP)
        return texel < 0 ? 0 : (size_t)size - 1;
    int64_t period = wrap == FR_WRAP_MIRROR ? 2 * size : size;
    int64_t place = (texel % period + period) % period;
    return (size_t)(place < size ? place : period - 1 - place);
}

/* The two texels around a coordinate, and the weight of the second. */
typedef struct taps {
    size_t at[2];
    float weight;
} taps;

static taps find_taps(double coordinate, int size, fr_wrap wrap, fr_filter filter) {
    bool linear = filter == FR_FILTER_LINEAR;
    double place = fabs(coordinate) < 1e9 ? coordinate * size - (linear ? 0.5 : 0) : 0;
    int64_t below = (int64_t)floor(place);
    return (taps){{wrapped(below, size, wrap), wrapped(below + 1, size, wrap)},
                  linear ? (float)(place - (double)below) : 0};
}

fr_color io_3mf_sample(const io_3mf_texture *texture, fr_vec2 uv) {
    const fr_image *image = &texture->image;
    taps across = find_taps(uv.x, image->width, texture->map.wrap_u, texture->map.filter);
    taps down = find_taps(uv.y, image->height, texture->map.wrap_v, texture->map.filter);
    const float *linear = fr_linear_from_byte();
    fr_color sum = {0};
    for (int y = 0; y < 2; y++)
        for (int x = 0; x < 2; x++) {
            float weight = (x ? across.weight : 1 - across.weight) * (y ? down.weight : 1 - down.weight);
            const uint8_t *texel = image->pixels + 4 * (down.at[y] * (size_t)image->width + across.at[x]);
            sum.r += weight * linear[texel[0]];
            sum.g += weight * linear[texel[1]];
            sum.b += weight * linear[texel[2]];
            sum.a += weight * (float)texel[3];
        }
    sum.a /= 255;
    return sum;
}
