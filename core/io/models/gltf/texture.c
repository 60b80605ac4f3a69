#include "io/models/gltf/texture.h"

#include <limits.h>
#include <stdio.h>

#include "io/models/gltf/buffers.h"
#include "io/text/base64.h"
#include "math/elementary.h"

/* OpenGL's codes. */
enum { NEAREST = 9728, LINEAR };
enum { NEAREST_MIPMAP_NEAREST = 9984, LINEAR_MIPMAP_NEAREST, NEAREST_MIPMAP_LINEAR, LINEAR_MIPMAP_LINEAR };
enum { CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648 };

typedef struct image {
    io_bytes encoded;
    bool missing;
    char name[96]; /* for warnings */
} image;

static bool make_image(io_gltf *gltf, io_field item, void *made) {
    image *source = made;
    io_field uri = io_member(&item, "uri");
    const char *name = json_string_value(uri.json);
    if (name && !io_is_data_uri(io_bytes_of(name)))
        snprintf(source->name, sizeof source->name, "%s", name);
    else
        snprintf(source->name, sizeof source->name, "/images/%zu", item.index);
    if (name && gltf->reader->converted) {
        const io_file *file = io_reader_find_texture(gltf->reader, gltf->reader->file.name, io_bytes_of(name));
        source->missing = !file;
        source->encoded = file ? file->content : (io_bytes){0};
        return true;
    }
    if (!io_has(&item, "bufferView"))
        return io_gltf_read_uri(gltf, uri, &source->encoded);
    const io_gltf_view *view = io_gltf_view_at(gltf, io_member(&item, "bufferView"));
    if (view)
        source->encoded = view->bytes;
    return view;
}

static bool read_source(io_gltf *gltf, io_field holder, fr_texture_kind kind, const fr_texture **texture) {
    const image *source =
        io_gltf_resolve(gltf, io_member(&holder, "source"), IO_GLTF_IMAGES, sizeof *source, make_image);
    return source && (source->missing || io_reader_texture(gltf->reader, source->encoded,
                                                           io_bytes_of(source->name), kind, texture));
}

/* The WebP image where there is one, with the ordinary source to fall back on. */
static bool read_image(io_gltf *gltf, io_field item, fr_texture_kind kind, const fr_texture **texture) {
    io_field extensions;
    io_field webp = io_gltf_extension(&item, "EXT_texture_webp", &extensions);
    if (webp.json && !read_source(gltf, webp, kind, texture) && !io_gltf_tolerate(gltf, "a WebP texture"))
        return false;
    if (*texture || io_has(&item, "source"))
        return *texture || read_source(gltf, item, kind, texture);
    if (!io_gltf_extension(&item, "KHR_texture_basisu", &extensions).json)
        return webp.json || read_source(gltf, item, kind, texture);
    io_warn(gltf->reader->context, "left out KTX2 textures (KHR_texture_basisu), which are not supported; "
                                   "export them as PNG, JPEG or WebP");
    return true;
}

static fr_wrap wrap_of(io_field field) {
    double code = json_number_value(field.json);
    return code == CLAMP_TO_EDGE ? FR_WRAP_CLAMP : code == MIRRORED_REPEAT ? FR_WRAP_MIRROR : FR_WRAP_REPEAT;
}

/* A smooth texture with mipmaps is always trilinear: the other three ways are cheaper guesses at the same mean,
 * and one of them is OpenGL's default, which many exporters write unasked. */
static fr_filter filter_of(double magnify, double minify) {
    unsigned blocky = magnify == NEAREST ? FR_FILTER_MAG_NEAREST : 0;
    if (minify == LINEAR)
        return blocky | FR_FILTER_MIPMAP_NONE;
    if (!blocky)
        return minify == NEAREST ? FR_FILTER_MIN_NEAREST | FR_FILTER_MIPMAP_NONE : FR_FILTER_LINEAR;
    if (minify == NEAREST_MIPMAP_NEAREST)
        return blocky | FR_FILTER_MIN_NEAREST | FR_FILTER_MIPMAP_NEAREST;
    if (minify == LINEAR_MIPMAP_NEAREST)
        return blocky | FR_FILTER_MIPMAP_NEAREST;
    if (minify == NEAREST_MIPMAP_LINEAR)
        return blocky | FR_FILTER_MIN_NEAREST;
    return minify == LINEAR_MIPMAP_LINEAR ? blocky : FR_FILTER_NEAREST;
}

static bool read_sampler(io_gltf *gltf, io_field reference, fr_map *map) {
    if (!reference.json)
        return true;
    io_field sampler;
    if (!io_gltf_follow(gltf, reference, IO_GLTF_SAMPLERS, &sampler))
        return io_gltf_tolerate(gltf, "a sampler");
    map->wrap_u = wrap_of(io_member(&sampler, "wrapS"));
    map->wrap_v = wrap_of(io_member(&sampler, "wrapT"));
    map->filter = filter_of(json_number_value(io_member(&sampler, "magFilter").json),
                            json_number_value(io_member(&sampler, "minFilter").json));
    return true;
}

static bool read_uv_set(io_field holder, fr_map *map) {
    return io_read_int(io_member(&holder, "texCoord"), 0, INT_MAX, &map->uv_set);
}

/* Scale, then rotation, then offset. The rotation is counter-clockwise in the picture, where v runs down. */
static bool read_transform(io_field transform, fr_map *map) {
    fr_vec2 offset = {0, 0};
    fr_vec2 scale = {1, 1};
    double radians = 0;
    if (!io_read_vec2(io_member(&transform, "offset"), &offset) ||
        !io_read_vec2(io_member(&transform, "scale"), &scale) ||
        !io_read_between(io_member(&transform, "rotation"), -1e9, 1e9, &radians) ||
        !read_uv_set(transform, map))
        return false;
    double sine = fr_sin(radians * 180 / FR_PI);
    double cosine = fr_cos(radians * 180 / FR_PI);
    const float rows[2][3] = {{(float)(cosine * scale.x), (float)(sine * scale.y), (float)offset.x},
                              {(float)(-sine * scale.x), (float)(cosine * scale.y), (float)offset.y}};
    memcpy(map->transform, rows, sizeof rows);
    map->transformed = true;
    return true;
}

bool io_gltf_read_map(io_gltf *gltf, io_field info, fr_texture_kind kind, fr_map *map) {
    *map = (fr_map){0};
    if (!info.json)
        return true;
    io_field item;
    if (!io_gltf_follow(gltf, io_member(&info, "index"), IO_GLTF_TEXTURES, &item) || !read_uv_set(info, map) ||
        !read_sampler(gltf, io_member(&item, "sampler"), map) || !read_image(gltf, item, kind, &map->texture))
        return io_gltf_tolerate(gltf, "a texture");
    io_field extensions;
    io_field transform = io_gltf_extension(&info, "KHR_texture_transform", &extensions);
    return !transform.json || read_transform(transform, map) || io_gltf_tolerate(gltf, "a texture's transform");
}
