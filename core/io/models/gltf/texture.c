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
    api_bytes encoded;
    char name[96]; /* for warnings */
} image;

static bool make_image(api_gltf *gltf, api_field item, void *made) {
    image *source = made;
    api_field uri = api_member(&item, "uri");
    const char *name = json_string_value(uri.json);
    if (name && !api_is_data_uri(api_bytes_of(name)))
        snprintf(source->name, sizeof source->name, "%s", name);
    else
        snprintf(source->name, sizeof source->name, "/images/%zu", item.index);
    if (!api_has(&item, "bufferView"))
        return api_gltf_read_uri(gltf, uri, &source->encoded);
    const api_gltf_view *view = api_gltf_view_at(gltf, api_member(&item, "bufferView"));
    if (view)
        source->encoded = view->bytes;
    return view;
}

static bool read_source(api_gltf *gltf, api_field holder, fr_texture_kind kind, const fr_texture **texture) {
    const image *source =
        api_gltf_resolve(gltf, api_member(&holder, "source"), API_GLTF_IMAGES, sizeof *source, make_image);
    return source &&
           api_reader_texture(gltf->reader, source->encoded, api_bytes_of(source->name), kind, texture);
}

/* The WebP image where there is one, with the ordinary source to fall back on. */
static bool read_image(api_gltf *gltf, api_field item, fr_texture_kind kind, const fr_texture **texture) {
    api_field extensions;
    api_field webp = api_gltf_extension(&item, "EXT_texture_webp", &extensions);
    if (webp.json && !read_source(gltf, webp, kind, texture) && !api_gltf_tolerate(gltf, "a WebP texture"))
        return false;
    return *texture || (webp.json && !api_has(&item, "source")) || read_source(gltf, item, kind, texture);
}

static fr_wrap wrap_of(api_field field) {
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

static bool read_sampler(api_gltf *gltf, api_field reference, fr_map *map) {
    if (!reference.json)
        return true;
    api_field sampler;
    if (!api_gltf_follow(gltf, reference, API_GLTF_SAMPLERS, &sampler))
        return api_gltf_tolerate(gltf, "a sampler");
    map->wrap_u = wrap_of(api_member(&sampler, "wrapS"));
    map->wrap_v = wrap_of(api_member(&sampler, "wrapT"));
    map->filter = filter_of(json_number_value(api_member(&sampler, "magFilter").json),
                            json_number_value(api_member(&sampler, "minFilter").json));
    return true;
}

static bool read_uv_set(api_field holder, fr_map *map) {
    return api_read_int(api_member(&holder, "texCoord"), 0, INT_MAX, &map->uv_set);
}

/* Scale, then rotation, then offset. The rotation is counter-clockwise in the picture, where v runs down. */
static bool read_transform(api_field transform, fr_map *map) {
    fr_vec2 offset = {0, 0};
    fr_vec2 scale = {1, 1};
    double radians = 0;
    if (!api_read_vec2(api_member(&transform, "offset"), &offset) ||
        !api_read_vec2(api_member(&transform, "scale"), &scale) ||
        !api_read_between(api_member(&transform, "rotation"), -1e9, 1e9, &radians) ||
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

bool api_gltf_read_map(api_gltf *gltf, api_field info, fr_texture_kind kind, fr_map *map) {
    *map = (fr_map){0};
    if (!info.json)
        return true;
    api_field item;
    if (!api_gltf_follow(gltf, api_member(&info, "index"), API_GLTF_TEXTURES, &item) ||
        !read_uv_set(info, map) || !read_sampler(gltf, api_member(&item, "sampler"), map) ||
        !read_image(gltf, item, kind, &map->texture))
        return api_gltf_tolerate(gltf, "a texture");
    api_field extensions;
    api_field transform = api_gltf_extension(&info, "KHR_texture_transform", &extensions);
    return !transform.json || read_transform(transform, map) ||
           api_gltf_tolerate(gltf, "a texture's transform");
}
