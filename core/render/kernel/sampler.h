/* Texture lookups. */
#ifndef FR_KERNEL_SAMPLER_H
#define FR_KERNEL_SAMPLER_H

#include "render/kernel/surface.h"
#include "scene/texture.h"

/* A texture coordinate, and its change by the pixel in x and in y. */
typedef struct coordinate {
    vfloat at, per_x, per_y;
} coordinate;

FR_INLINE coordinate blend_coordinates(coordinate u, coordinate v, const float row[3]) {
    return (coordinate){row[0] * u.at + row[1] * v.at + row[2], row[0] * u.per_x + row[1] * v.per_x,
                        row[0] * u.per_y + row[1] * v.per_y};
}

FR_INLINE coordinate coordinate_of(const surface *s, const vfloat uvs[3][4], int axis) {
    vfloat first = uvs[1][axis] - uvs[0][axis];
    vfloat second = uvs[2][axis] - uvs[0][axis];
    return (coordinate){uvs[0][axis] + first * s->u + second * s->v,
                        first * s->slopes[0][0] + second * s->slopes[1][0],
                        first * s->slopes[0][1] + second * s->slopes[1][1]};
}

/* Into 0 to 1. */
FR_INLINE vfloat wrap(vfloat at, fr_wrap mode) {
    if (mode == FR_WRAP_CLAMP)
        return v_clamp(at, 0, 1);
    at = v_clamp(mode == FR_WRAP_MIRROR ? at * 0.5F : at, -0x1p24F, 0x1p24F);
    vfloat fraction = at - v_from_int(vi_floor(at));
    return mode == FR_WRAP_MIRROR ? 1 - v_abs(2 * fraction - 1) : fraction;
}

/* The two texels of a row or column around a coordinate, and the second one's share. */
typedef struct taps {
    vint first, second;
    vfloat share;
} taps;

FR_INLINE taps taps_around(vfloat at, vint size, fr_wrap mode) {
    vfloat shifted = at * v_from_int(size) + 0.5F;
    vint after = vi_truncate(shifted);
    vint before_start = after == 0;
    vint past_end = after == size;
    vfloat share = shifted - v_from_int(after);
    if (mode == FR_WRAP_REPEAT)
        return (taps){after - 1 + (before_start & size), after & ~past_end, share};
    return (taps){after - 1 - before_start, after + past_end, share};
}

/* The two words of the texel at each index, and the two of the texel after it. */
FR_INLINE void load_texels(const fr_texture *texture, vint index, vfloat words[4]) {
    uint32_t starts[FR_LANES];
    vi_store(starts, index);
    v_load_rows(words, (const float *)texture->texels, starts, 1, 2);
}

/* In 0 to 65535. */
FR_INLINE vfloat channel_of(const vfloat words[2], int channel) {
    vuint word = (vuint)words[channel / 2];
    return v_from_int((vint)(channel % 2 ? word >> 16 : word & 0xffff));
}

FR_INLINE void filter_row(const fr_texture *texture, vint row, taps across, bool adjacent, int channels,
                          vfloat out[4]) {
    vfloat words[6];
    load_texels(texture, row + across.first, words);
    if (!adjacent)
        load_texels(texture, row + across.second, words + 2);
    FR_UNROLL
    for (int channel = 0; channel < channels; channel++)
        out[channel] = v_mix(channel_of(words, channel), channel_of(words + 2, channel), across.share);
}

FR_INLINE void filter_level(const fr_map *map, vint level, vfloat u, vfloat v, int channels, vfloat out[4]) {
    const fr_texture *texture = map->texture;
    vint width = vi_max(vi_splat(texture->width) >> level, vi_splat(1));
    vint height = vi_max(vi_splat(texture->height) >> level, vi_splat(1));
    vint start =
        vi_all(level == level[0]) ? vi_splat(texture->starts[level[0]]) : vi_gather(texture->starts, level);
    taps across = taps_around(u, width, map->wrap_u);
    taps down = taps_around(v, height, map->wrap_v);
    bool adjacent = vi_all(across.second == across.first + 1);
    vfloat below[4];
    filter_row(texture, start + down.first * width, across, adjacent, channels, out);
    filter_row(texture, start + down.second * width, across, adjacent, channels, below);
    FR_UNROLL
    for (int channel = 0; channel < channels; channel++)
        out[channel] = v_mix(out[channel], below[channel], down.share);
}

/* The base-2 logarithm of the longer side of the pixel's footprint in texels, within 0.005. */
FR_INLINE vfloat level_of_detail(const fr_texture *texture, coordinate u, coordinate v) {
    float width = (float)texture->width;
    float height = (float)texture->height;
    vfloat across = u.per_x * u.per_x * (width * width) + v.per_x * v.per_x * (height * height);
    vfloat down = u.per_y * u.per_y * (width * width) + v.per_y * v.per_y * (height * height);
    vint bits = (vint)v_clamp(v_max(across, down), 1, 0x1p40F);
    vfloat mantissa = v_from_int(bits & 0x7fffff) * 0x1p-23F;
    vfloat logarithm = v_from_int((bits >> 23) - 127) + mantissa * (1.3466F - 0.3466F * mantissa);
    return v_min(0.5F * logarithm, v_splat((float)(texture->levels - 1)));
}

FR_INLINE void filter_linear(const fr_map *map, vfloat detail, vfloat u, vfloat v, int channels,
                             vfloat out[4]) {
    vint level = vi_truncate(detail);
    vfloat share = detail - v_from_int(level);
    filter_level(map, level, u, v, channels, out);
    vint between = share > 0;
    if (!vi_any(between))
        return;
    vfloat coarser[4];
    filter_level(map, level - between, u, v, channels, coarser);
    FR_UNROLL
    for (int channel = 0; channel < channels; channel++)
        out[channel] = v_mix(out[channel], coarser[channel], share);
}

FR_INLINE void filter_nearest(const fr_texture *texture, vfloat u, vfloat v, vfloat out[4]) {
    vint x = vi_min(vi_truncate(u * (float)texture->width), vi_splat(texture->width - 1));
    vint y = vi_min(vi_truncate(v * (float)texture->height), vi_splat(texture->height - 1));
    vfloat words[4];
    load_texels(texture, y * texture->width + x, words);
    FR_UNROLL
    for (int channel = 0; channel < 4; channel++)
        out[channel] = channel_of(words, channel);
}

/* Linear RGBA in 0 to 1. The surface must have its slopes. */
static void sample_map(const surface *s, const fr_draw *draw, const fr_map *map, vfloat out[4]) {
    coordinate u = {v_splat(0), v_splat(0), v_splat(0)}; /* for a mesh without the set */
    coordinate v = u;
    if (draw->mesh->uv_at[map->uv_set]) {
        vfloat uvs[3][4];
        load_attribute(s, draw, draw->mesh->uv_at[map->uv_set], uvs);
        u = coordinate_of(s, uvs, 0);
        v = coordinate_of(s, uvs, 1);
    }
    if (map->transformed) {
        coordinate new_u = blend_coordinates(u, v, map->transform[0]);
        v = blend_coordinates(u, v, map->transform[1]);
        u = new_u;
    }
    vfloat at_u = wrap(u.at, map->wrap_u);
    vfloat at_v = wrap(v.at, map->wrap_v);
    vfloat texel[4] = {[3] = v_splat(65535)};
    if (map->filter == FR_FILTER_NEAREST)
        filter_nearest(map->texture, at_u, at_v, texel);
    else if (map->texture->translucent)
        filter_linear(map, level_of_detail(map->texture, u, v), at_u, at_v, 4, texel);
    else
        filter_linear(map, level_of_detail(map->texture, u, v), at_u, at_v, 3, texel);
    FR_UNROLL
    for (int channel = 0; channel < 4; channel++)
        out[channel] = texel[channel] * (1 / 65535.0F);
}

#endif
