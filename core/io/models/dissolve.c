#include "io/models/dissolve.h"

#include <math.h>

#include "io/prepare.h"
#include "math/vec.h"

/* The merged image may have this many texels, or as many as the larger of its two sources. */
enum { ALLOWED_TEXELS = 2048 * 2048 };

typedef struct layer {
    io_mtl_map map;
    const io_file *file;
    fr_image image;
} layer;

bool io_mtl_maps_align(const io_mtl_map *a, const io_mtl_map *b) {
    return a->scale[0] == b->scale[0] && a->scale[1] == b->scale[1] && a->offset[0] == b->offset[0] &&
           a->offset[1] == b->offset[1];
}

static size_t texel_count(const fr_image *image) {
    return (size_t)image->width * (size_t)image->height;
}

static bool has_alpha(const fr_image *image) {
    for (size_t i = 0; i < texel_count(image); i++)
        if (image->pixels[4 * i + 3] != 255)
            return true;
    return false;
}

/* The column or row at a u or v. */
static size_t texel_along(const io_mtl_map *map, int axis, double at, int size) {
    at = at * map->scale[axis] + map->offset[axis];
    return (size_t)fr_clamp((map->clamp ? at : at - floor(at)) * size, 0, size - 1);
}

static const uint8_t *texel_at(const layer *from, double u, double v) {
    const fr_image *image = &from->image;
    size_t row = (size_t)image->height - 1 - texel_along(&from->map, 1, v, image->height);
    return image->pixels + 4 * (row * (size_t)image->width + texel_along(&from->map, 0, u, image->width));
}

/* Opacity is data, so the bytes are not decoded from sRGB. Luminance has the weights of Rec. 709. */
static double opacity_at(const layer *mask, double u, double v) {
    static const char channels[4] = {'r', 'g', 'b', 'm'};
    const uint8_t *texel = texel_at(mask, u, v);
    const char *channel = memchr(channels, mask->map.channel, sizeof channels);
    double value =
        channel ? texel[channel - channels] : (54 * texel[0] + 183 * texel[1] + 19 * texel[2]) / 256.0;
    return fr_clamp(mask->map.range[0] + mask->map.range[1] * value / 255, 0, 1);
}

static int side_for(const layer *color, int color_side, const layer *mask, int mask_side, int axis) {
    double side = fmax(color_side * fabs(color->map.scale[axis]), mask_side * fabs(mask->map.scale[axis]));
    return (int)fr_clamp(ceil(side), 1, FR_MAX_SIDE);
}

static bool merge(io_context *context, const layer *color, const layer *mask, bool keep_alpha,
                  const fr_texture **texture) {
    fr_image merged = {side_for(color, color->image.width, mask, mask->image.width, 0),
                       side_for(color, color->image.height, mask, mask->image.height, 1), NULL};
    size_t most = FR_MAX(FR_MAX(texel_count(&color->image), texel_count(&mask->image)), ALLOWED_TEXELS);
    while (texel_count(&merged) > most)
        *(merged.width > merged.height ? &merged.width : &merged.height) /= 2;
    uint8_t *out = merged.pixels = fr_alloc(&context->job, texel_count(&merged), 4);
    bool ok = out != NULL;
    for (int y = 0; ok && y < merged.height; y++) {
        double v = 1 - (y + 0.5) / merged.height;
        for (int x = 0; x < merged.width; x++, out += 4) {
            double u = (x + 0.5) / merged.width;
            memcpy(out, texel_at(color, u, v), 4);
            out[3] = (uint8_t)lround((keep_alpha ? out[3] : 255) * opacity_at(mask, u, v));
        }
        ok = fr_job_check(&context->job);
    }
    *texture = ok ? io_texture_create(context, &merged, FR_TEXTURE_COLOR) : NULL;
    fr_free(merged.pixels);
    return *texture != NULL;
}

static bool have_one_image(const layer *a, const layer *b) {
    return a->file && a->file->content.size == b->file->content.size &&
           memcmp(a->file->content.data, b->file->content.data, a->file->content.size) == 0;
}

static bool make_texture(io_reader *reader, layer color, layer mask, const fr_texture **texture) {
    /* Exporters name the colour's image again to say that its alpha counts, even if it has none. */
    bool same = have_one_image(&color, &mask);
    bool plain = !mask.map.channel && mask.map.range[0] == 0 && mask.map.range[1] == 1;
    if (same && plain)
        return true;
    if (!color.file || io_mtl_maps_align(&color.map, &mask.map))
        for (int axis = 0; axis < 2; axis++) {
            color.map.scale[axis] = mask.map.scale[axis] = 1;
            color.map.offset[axis] = mask.map.offset[axis] = 0;
        }
    uint8_t white[4] = {255, 255, 255, 255};
    color.image = (fr_image){1, 1, white};
    bool ok = io_reader_image(reader, mask.file->content, mask.map.name, &mask.image);
    if (ok && mask.image.pixels && color.file)
        ok = io_reader_image(reader, color.file->content, color.map.name, &color.image);
    if (ok && mask.image.pixels && color.image.pixels) {
        if (!mask.map.channel && (same || has_alpha(&mask.image)))
            mask.map.channel = 'm';
        ok = merge(reader->context, &color, &mask, !same, texture);
    }
    fr_free(mask.image.pixels);
    if (color.image.pixels != white)
        fr_free(color.image.pixels);
    return ok;
}

typedef struct layer_key {
    uint64_t file, channel, clamp;
    double numbers[6];
} layer_key;

static layer_key key_of(const layer *each) {
    const io_mtl_map *map = &each->map;
    return (layer_key){
        (uintptr_t)each->file,
        (uint8_t)map->channel,
        map->clamp,
        {map->scale[0], map->scale[1], map->offset[0], map->offset[1], map->range[0], map->range[1]}};
}

bool io_dissolve_texture(io_reader *reader, io_bytes referrer, const io_mtl_map *color, const io_mtl_map *mask,
                         const fr_texture **texture) {
    *texture = NULL;
    layer below = {*color, color->name.size ? io_reader_find(reader, referrer, color->name) : NULL, {0}};
    layer above = {*mask, io_reader_find_texture(reader, referrer, mask->name), {0}};
    if (!above.file || (color->name.size && !below.file))
        return true;
    layer_key key[] = {key_of(&below), key_of(&above)};
    bool is_new;
    const fr_texture **made =
        io_reader_texture_place(reader, (io_bytes){(const char *)key, sizeof key}, &is_new);
    if (!made || (is_new && !make_texture(reader, below, above, made)))
        return false;
    *texture = *made;
    return true;
}
