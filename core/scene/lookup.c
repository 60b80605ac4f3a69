#include "scene/lookup.h"

/* Into 0 to 1. */
FR_INLINE float wrap(float at, fr_wrap mode) {
    if (at >= 0 && at <= 1)
        return at;
    if (mode == FR_WRAP_CLAMP || !(fabsf(at) < 0x1p24F))
        return at > 0 ? 1 : 0;
    at = mode == FR_WRAP_MIRROR ? at * 0.5F : at;
    float fraction = at - (float)(int)at;
    fraction += fraction < 0 ? 1.0F : 0.0F;
    return mode == FR_WRAP_MIRROR ? 1 - fabsf(2 * fraction - 1) : fraction;
}

/* The two texels of a row or column around a coordinate. Returns the second one's share. */
FR_INLINE float find_taps(float at, int size, fr_wrap mode, int taps[2]) {
    float shifted = at * (float)size + 0.5F;
    int after = (int)shifted;
    taps[0] = after > 0 ? after - 1 : mode == FR_WRAP_REPEAT ? size - 1 : 0;
    taps[1] = after < size ? after : mode == FR_WRAP_REPEAT ? 0 : size - 1;
    return shifted - (float)after;
}

/* In 0 to 65535. */
FR_INLINE quad channels_at(const fr_texture *texture, int level, int x, int y) {
    fr_texel texel = fr_texel_at(texture, level, x, y);
    typedef uint16_t shorts __attribute__((vector_size(16)));
    typedef uint64_t halves __attribute__((vector_size(16)));
    uint64_t bits;
    memcpy(&bits, &texel, sizeof bits);
    shorts spread = __builtin_shufflevector((shorts)(halves){bits, 0}, (shorts){0}, 0, 8, 1, 9, 2, 10, 3, 11);
    return __builtin_convertvector((quad_int)spread, quad);
}

/* The level whose texels are about as large as a footprint of so many of the finest. */
FR_INLINE int level_for(const fr_texture *texture, float texels) {
    if (!(texels >= 2))
        return 0;
    int32_t bits;
    memcpy(&bits, &texels, sizeof bits);
    return FR_MIN(((bits >> 23) - 126) / 2, texture->levels - 1);
}

quad fr_map_at(const fr_mesh_point *p, const fr_map *map) {
    const fr_texture *texture = map->texture;
    int at = p->mesh->uv_at[map->uv_set];
    quad uv = {0};
    float area = 0;
    if (at) {
        uv = fr_attribute_at(p, at);
        area = quad_cross(fr_edge_of(p, at, 1), fr_edge_of(p, at, 2))[2];
    }
    if (map->transformed) {
        const float(*m)[3] = map->transform;
        uv = (quad){m[0][0] * uv[0] + m[0][1] * uv[1] + m[0][2], m[1][0] * uv[0] + m[1][1] * uv[1] + m[1][2]};
        area *= m[0][0] * m[1][1] - m[0][1] * m[1][0];
    }
    int level = level_for(texture, fabsf(area) * p->footprint * (float)texture->width * (float)texture->height);
    bool nearest = map->filter & (FR_FILTER_NEAREST | (level ? FR_FILTER_MIN_NEAREST : FR_FILTER_MAG_NEAREST));
    level = map->filter & (FR_FILTER_NEAREST | FR_FILTER_MIPMAP_NONE) ? 0 : level;
    int width = FR_MAX(texture->width >> level, 1);
    int columns[2];
    int rows[2];
    float right = find_taps(wrap(uv[0], map->wrap_u), width, map->wrap_u, columns);
    float lower = find_taps(wrap(uv[1], map->wrap_v), FR_MAX(texture->height >> level, 1), map->wrap_v, rows);
    if (nearest)
        return channels_at(texture, level, columns[right >= 0.5F], rows[lower >= 0.5F]) * (1 / 65535.0F);
    quad mixed[2];
    FR_UNROLL
    for (int y = 0; y < 2; y++) {
        quad left = channels_at(texture, level, columns[0], rows[y]);
        mixed[y] = left + (channels_at(texture, level, columns[1], rows[y]) - left) * right;
    }
    return (mixed[0] + (mixed[1] - mixed[0]) * lower) * (1 / 65535.0F);
}

fr_alpha_mode fr_alpha_mode_on(const fr_appearance *material, const fr_mesh *mesh) {
    const fr_texture *texture = material->maps[FR_SLOT_COLOR].texture;
    bool varies = mesh->info.translucent || (texture && texture->translucent);
    float needed = material->alpha_mode == FR_ALPHA_MASK ? material->alpha_cutoff : 1;
    return !varies && material->color.a >= needed ? FR_ALPHA_OPAQUE : material->alpha_mode;
}
