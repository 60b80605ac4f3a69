/* Where fragments look in a texture: coordinates, level of detail, and the texels around them. */
#ifndef FR_RENDER_SHADE_LOOKUP_H
#define FR_RENDER_SHADE_LOOKUP_H

#include "render/shade/surface.h"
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
    vfloat fraction = at - v_floor(at);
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

/* In the lanes of `nearest`, both taps become the texel that holds the coordinate. */
FR_INLINE void snap_taps(taps *t, vfloat at, vint size, vint nearest) {
    vint texel = vi_min(vi_truncate(at * v_from_int(size)), size - 1);
    t->first = vi_select(nearest, texel, t->first);
    t->second = vi_select(nearest, texel, t->second);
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

/* Where a vector of fragments looks in a texture. */
typedef struct lookup {
    vfloat u, v; /* in 0 to 1 */
    vfloat detail;
    vint nearest; /* takes one texel of a level, not four */
} lookup;

FR_INLINE lookup find_lookup(const surface *s, const fr_draw *draw, const fr_map *map) {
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
    return (lookup){wrap(u.at, map->wrap_u), wrap(v.at, map->wrap_v), level_of_detail(map->texture, u, v),
                    vi_splat(0)};
}

/* At one texel a pixel, rounding must not choose between the two filters, so magnification has a margin. */
FR_INLINE void choose_filter(lookup *at, fr_filter filter) {
    vint magnified = at->detail < 0x1p-8F;
    at->nearest = vi_select(magnified, vi_splat(filter & FR_FILTER_MAG_NEAREST ? -1 : 0),
                            vi_splat(filter & FR_FILTER_MIN_NEAREST ? -1 : 0));
    if (filter & FR_FILTER_MIPMAP_NEAREST)
        at->detail = v_from_int(vi_truncate(at->detail + 0.5F));
    at->detail = filter & FR_FILTER_MIPMAP_NONE ? v_splat(0) : v_select(magnified, v_splat(0), at->detail);
}

/* The usual case, in few steps. False if a lane is at the border. */
FR_INLINE bool find_inner_square(texel_square *out, const fr_texture *texture, const lookup *at, int level) {
    const fr_level_size *size = &texture->sizes[level];
    vfloat x = at->u * size->width + 0.5F;
    vfloat y = at->v * size->height + 0.5F;
    vint right = vi_truncate(x);
    vint lower = vi_truncate(y);
    vint left = right - 1;
    vint upper = lower - 1;
    if (vi_any(left | upper | (size->last_column - right) | (size->last_row - lower)))
        return false;
    out->right_share = x - v_from_int(right);
    out->lower_share = y - v_from_int(lower);
    out->pitch = size->pitch;
    out->finest = level ? 0 : FR_ALL_LANES;
    vi_store(out->lefts[0], upper * size->pitch + (left + texture->starts[level]));
    return true;
}

static void find_square(texel_square *restrict out, const fr_map *map, const lookup *at, vint level) {
    const fr_texture *texture = map->texture;
    vint width = vi_max(vi_splat(texture->width) >> level, vi_splat(1));
    vint height = vi_max(vi_splat(texture->height) >> level, vi_splat(1));
    vint start = vi_look_up(texture->starts, level);
    taps across = taps_around(at->u, width, map->wrap_u);
    taps down = taps_around(at->v, height, map->wrap_v);
    if (map->filter != FR_FILTER_LINEAR) {
        snap_taps(&across, at->u, width, at->nearest);
        snap_taps(&down, at->v, height, at->nearest);
    }
    out->right_share = across.share;
    out->lower_share = down.share;
    out->pitch = 0;
    out->adjacent = vi_all_equal(across.second, across.first + 1);
    out->finest = vi_equal(level, vi_splat(0));
    FR_UNROLL
    for (int y = 0; y < 2; y++) {
        vint row = start + (y ? down.second : down.first) * width;
        vi_store(out->lefts[y], row + across.first);
        vi_store(out->rights[y], row + across.second);
    }
}

/* A lane whose share is 0 may take any coarser level. `usual` is the level of the vector before: the CPU can go
 * ahead with that while this one's is still being worked out. */
FR_INLINE void find_stack(stack *restrict s, const fr_map *map, const lookup *at, int *usual) {
    const fr_texture *texture = map->texture;
    vint level = vi_truncate(at->detail);
    s->share = at->detail - v_from_int(level);
    s->between = v_greater(s->share, v_splat(0));
    bool simple = map->filter == FR_FILTER_LINEAR;
    if (!vi_all_equal(level, vi_splat(*usual))) {
        *usual = level[0];
        simple = simple && vi_uniform(level);
    }
    if (!simple || !find_inner_square(&s->fine, texture, at, *usual))
        find_square(&s->fine, map, at, level);
    if (s->between && (!simple || !find_inner_square(&s->coarse, texture, at, *usual + 1)))
        find_square(&s->coarse, map, at, vi_min(level + 1, vi_splat(texture->levels - 1)));
}

/* Only the lanes that are not in the finest level have texels of 16 bits. */
FR_INLINE unsigned lanes_of_bytes(const fr_texture *texture, unsigned finest) {
    return texture->finest == FR_FINEST_TEXELS ? 0 : finest;
}

/* Only some lanes, as neighbours mostly share a cache line. */
FR_INLINE void prefetch_square(const fr_texture *texture, const texel_square *s) {
    unsigned bytes = lanes_of_bytes(texture, s->finest);
    const uint32_t *lower = s->lefts[!s->pitch];
    if (!bytes) {
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane += 5) {
            __builtin_prefetch(texture->texels + s->lefts[0][lane]);
            __builtin_prefetch(texture->texels + s->pitch + lower[lane]);
        }
    } else if (bytes == FR_ALL_LANES) {
        const uint32_t *words = (const uint32_t *)fr_texture_bytes(texture);
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane += FR_LANES - 1) {
            __builtin_prefetch(words + s->lefts[0][lane]);
            __builtin_prefetch(words + s->pitch + lower[lane]);
        }
    }
}

FR_INLINE void prefetch_stack(const fr_texture *texture, const stack *s) {
    prefetch_square(texture, &s->fine);
    if (s->between)
        prefetch_square(texture, &s->coarse);
}

static void find_stacks(batch *restrict b, const fr_map *restrict map) {
    lookup found[BATCH_VECTORS];
    int count = b->vectors;
    for (int i = 0; i < count; i++)
        found[i] = find_lookup(&b->surfaces[i], b->draw, map);
    for (int i = 0; map->filter != FR_FILTER_LINEAR && i < count; i++)
        choose_filter(&found[i], map->filter);
    for (int i = 0, level = 0; i < count; i++) {
        find_stack(&b->lookups.stacks[i], map, &found[i], &level);
        prefetch_stack(map->texture, &b->lookups.stacks[i]);
    }
    b->lookups.map = map;
    b->lookups.asked = map->texture;
}

static bool look_alike(const fr_map *a, const fr_map *b) {
    bool alike = a->texture->width == b->texture->width && a->texture->height == b->texture->height &&
                 a->wrap_u == b->wrap_u && a->wrap_v == b->wrap_v && a->filter == b->filter &&
                 a->uv_set == b->uv_set && a->transformed == b->transformed;
    for (int i = 0; alike && a->transformed && i < 6; i++)
        alike = a->transform[i / 3][i % 3] == b->transform[i / 3][i % 3];
    return alike;
}

#endif
