/* The warp: each result pixel goes back through the inverse, and averages the parallelogram that it covers
 * there.
 *
 * Where that is about one source pixel or less, one bilinear tap of the bytes does, as in other image
 * libraries. Elsewhere a grid of taps fills it, in linear light, at the level where it is a few pixels wide.
 * What a pixel gets depends on that pixel alone, never on the others in its vector. */
#ifndef FR_VISION_WARP_KERNEL_H
#define FR_VISION_WARP_KERNEL_H

#include "vision/texels.h"
#include "vision/warp.h"

/* The most source pixels that one tap stands for. */
#define ONE_TAP 1.25F

/* source_from_result in floats, for one row: each of u w, v w and w is x * across + start. */
typedef struct row_map {
    float across[3], down[3], start[3];
} row_map;

typedef struct footprint {
    vint in_front;
    vfloat u, v;           /* its centre in the source */
    vfloat ux, vx, uy, vy; /* its sides: the steps for a result pixel across, and down */
} footprint;

FR_INLINE row_map map_for_row(const fr_mat3 *matrix, int y) {
    row_map map;
    for (int i = 0; i < 3; i++) {
        map.across[i] = (float)matrix->m[i][0];
        map.down[i] = (float)matrix->m[i][1];
        map.start[i] = (float)(matrix->m[i][1] * y + matrix->m[i][2]);
    }
    return map;
}

FR_INLINE footprint footprint_at(const row_map *map, int first) {
    vfloat x = v_from_int(vi_lanes() + first);
    vfloat w = x * map->across[2] + map->start[2];
    vfloat scale = 1 / w;
    vfloat u = (x * map->across[0] + map->start[0]) * scale;
    vfloat v = (x * map->across[1] + map->start[1]) * scale;
    return (footprint){w > 0,
                       u,
                       v,
                       (map->across[0] - u * map->across[2]) * scale,
                       (map->across[1] - v * map->across[2]) * scale,
                       (map->down[0] - u * map->down[2]) * scale,
                       (map->down[1] - v * map->down[2]) * scale};
}

/* At least `inset` within the source's outer edges. */
FR_INLINE vint is_within(const fr_image *source, const footprint *f, float inset) {
    return f->in_front & (f->u >= inset - 0.5F) & (f->u < (float)source->width - 0.5F - inset) &
           (f->v >= inset - 0.5F) & (f->v < (float)source->height - 0.5F - inset);
}

FR_INLINE vint nearest(const fr_image *source, const footprint *f, vint background) {
    vint within = is_within(source, f, 0);
    vint column = vi_truncate(v_clamp(f->u + 0.5F, 0, (float)(source->width - 1)));
    vint row = vi_truncate(v_clamp(f->v + 0.5F, 0, (float)(source->height - 1)));
    vint pixel = vi_select(within, vi_gather(source->pixels, row * source->width + column), background);
    vint blends = within & ~is_opaque(pixel) & (background >> 24 != 0);
    if (!vi_any(blends))
        return pixel;
    light sum = {0};
    add_light(&sum, pixel, v_splat(1));
    return vi_select(blends, pixel_over(sum, background), pixel);
}

/* The share of a footprint that lies between two opposite edges of the source. */
FR_INLINE vfloat share_within(vfloat at, vfloat step_x, vfloat step_y, int size) {
    vfloat per_pixel = 1 / v_max(v_sqrt(step_x * step_x + step_y * step_y), v_splat(1e-12F));
    vfloat before = v_clamp(0.5F - (at + 0.5F) * per_pixel, 0, 1);
    vfloat after = v_clamp(0.5F - ((float)size - 0.5F - at) * per_pixel, 0, 1);
    return v_select(v_abs(at) < 1e9F, v_max(1 - before - after, v_splat(0)), v_splat(0));
}

/* A side that is a rounding error over a whole number of pixels takes no further tap. */
FR_INLINE vint taps_along(vfloat length, vint lanes) {
    vint taps = vi_truncate(v_clamp(length + 0.99F, 1, FR_WARP_MAX_TAPS));
    return lanes & vi_select(length > ONE_TAP, taps, vi_splat(1));
}

/* Adds the grids of the given lanes, which share a level. */
FR_INLINE void add_taps(light *sum, const fr_warp_plan *plan, int level, const footprint *f,
                        const vfloat sides[2], vint lanes, vfloat coverage) {
    float shrink = 1.0F / (float)(1 << level);
    vint columns = taps_along(sides[0] * shrink, lanes);
    vint rows = taps_along(sides[1] * shrink, lanes);
    vfloat column_width = 1 / v_from_int(vi_max(columns, vi_splat(1)));
    vfloat row_height = 1 / v_from_int(vi_max(rows, vi_splat(1)));
    vfloat weight = coverage * column_width * row_height;
    for (int row = 0, row_count = vi_greatest(rows); row < row_count; row++) {
        vfloat y = ((float)row + 0.5F) * row_height - 0.5F;
        for (int column = 0, count = vi_greatest(columns & (rows > row)); column < count; column++) {
            vfloat x = ((float)column + 0.5F) * column_width - 0.5F;
            vfloat u = (f->u + 0.5F + x * f->ux + y * f->uy) * shrink - 0.5F;
            vfloat v = (f->v + 0.5F + x * f->vx + y * f->vy) * shrink - 0.5F;
            neighbours n = neighbours_at(&plan->levels[level], u, v);
            add_neighbours(sum, &n, v_select((rows > row) & (columns > column), weight, v_splat(0)));
        }
    }
}

/* The least level at which both sides are short enough: a logarithm rounded up, read from a float's exponent.
 */
FR_INLINE vint level_for(const vfloat sides[2], int level_count) {
    vfloat needed = v_max(v_min(sides[0], sides[1]) * (1 / FR_WARP_LEVEL_SPAN),
                          v_max(sides[0], sides[1]) * (1.0F / FR_WARP_MAX_TAPS));
    return vi_min((((vint)v_clamp(needed, 1, 1e9F) - 1) >> 23) - 126, vi_splat(level_count - 1));
}

static vint averaged(const fr_warp_plan *plan, const footprint *f, vint lanes, vint background) {
    const fr_image *source = &plan->levels[0];
    vfloat coverage =
        share_within(f->u, f->ux, f->uy, source->width) * share_within(f->v, f->vx, f->vy, source->height);
    lanes &= f->in_front & (coverage > 0);
    if (!vi_any(lanes))
        return background;
    vfloat sides[2] = {v_sqrt(f->ux * f->ux + f->vx * f->vx), v_sqrt(f->uy * f->uy + f->vy * f->vy)};
    vint levels = level_for(sides, plan->level_count);
    light sum = {0};
    while (vi_any(lanes)) {
        int level = vi_greatest(levels & lanes);
        vint alike = lanes & (levels == level);
        add_taps(&sum, plan, level, f, sides, alike, coverage);
        lanes &= ~alike;
    }
    return pixel_over(sum, background);
}

FR_INLINE vint filtered(const fr_warp_plan *plan, const footprint *f, vint background) {
    vint plain = is_within(&plan->levels[0], f, 1) & (f->ux * f->ux + f->vx * f->vx <= ONE_TAP * ONE_TAP) &
                 (f->uy * f->uy + f->vy * f->vy <= ONE_TAP * ONE_TAP);
    vint pixel = background;
    if (vi_any(plain)) {
        neighbours n = neighbours_at(&plan->levels[0], f->u, f->v);
        plain &= all_opaque(&n);
        pixel = mix_bytes(&n);
        if (vi_all(plain))
            return pixel;
    }
    footprint copy = *f; /* so that the caller's stays in registers */
    return vi_select(plain, pixel, averaged(plan, &copy, ~plain, background));
}

static void warp_tile(const fr_warp_plan *plan, fr_rect tile) {
    int32_t background_word;
    memcpy(&background_word, plan->background, sizeof background_word);
    vint background = vi_splat(background_word);
    int end = tile.x + tile.width;
    for (int y = tile.y; y < tile.y + tile.height; y++) {
        row_map map = map_for_row(&plan->source_from_result, y);
        for (int x = tile.x; x < end; x += FR_LANES) {
            footprint f = footprint_at(&map, x);
            store_pixels(&plan->result, x, y, end,
                         plan->filter == FR_FILTER_NEAREST ? nearest(&plan->levels[0], &f, background)
                                                           : filtered(plan, &f, background));
        }
    }
}

static void halve_tile(const fr_image *whole, const fr_image *half, fr_rect tile) {
    int end = tile.x + tile.width;
    for (int y = tile.y; y < tile.y + tile.height; y++)
        for (int x = tile.x; x < end; x += FR_LANES) {
            neighbours n =
                neighbours_at(whole, v_from_int(vi_lanes() + x) * 2 + 0.5F, v_splat((float)y * 2 + 0.5F));
            light sum = {0};
            add_neighbours(&sum, &n, v_splat(1));
            store_pixels(half, x, y, end, pixel_over(sum, vi_splat(0)));
        }
}

#endif
