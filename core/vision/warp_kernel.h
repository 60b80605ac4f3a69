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

/* The share of each result pixel that the source covers. */
FR_INLINE vfloat coverage_at(const fr_warp_plan *plan, int first, int y) {
    vfloat x = v_from_int(vi_lanes() + first);
    vfloat beyond[4];
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        fr_vec3 edge = plan->edges[i];
        beyond[i] = v_clamp((float)(0.5 - edge.y * y - edge.z) - (float)edge.x * x, 0, 1);
    }
    return v_max(1 - beyond[0] - beyond[1], v_splat(0)) * v_max(1 - beyond[2] - beyond[3], v_splat(0));
}

/* A side that is a rounding error over a whole number of pixels takes no further tap. */
FR_INLINE vint taps_along(vfloat length, vint lanes) {
    vint taps = vi_truncate(v_clamp(length + 0.99F, 1, FR_WARP_MAX_TAPS));
    return lanes & vi_select(length > ONE_TAP, taps, vi_splat(1));
}

FR_INLINE void add_batch(light *sum, batch *b, const vfloat *weights, int count, fr_image image) {
    batch_load(b, count, image);
    for (int slot = 0; slot < count; slot++) {
        neighbours n = batch_get(b, slot);
        add_neighbours(sum, &n, weights[slot]);
    }
}

/* Adds the grids of the given lanes, which share a level. */
FR_INLINE void add_taps(light *sum, const fr_warp_plan *plan, int level, const footprint *f,
                        const vfloat sides[2], vint lanes, vfloat coverage) {
    fr_image image = plan->levels[level];
    float shrink = 1.0F / (float)(1 << level);
    vint columns = taps_along(sides[0] * shrink, lanes);
    vint rows = taps_along(sides[1] * shrink, lanes);
    vfloat column_width = 1 / v_from_int(vi_max(columns, vi_splat(1)));
    vfloat row_height = 1 / v_from_int(vi_max(rows, vi_splat(1)));
    vfloat weight = coverage * column_width * row_height;
    batch b;
    vfloat weights[BATCH_VECTORS];
    int count = 0;
    for (int row = 0; vi_any(rows > row); row++) {
        vfloat y = ((float)row + 0.5F) * row_height - 0.5F;
        vint in_row = columns & (rows > row);
        for (int column = 0; vi_any(in_row > column); column++) {
            if (count == BATCH_VECTORS) {
                add_batch(sum, &b, weights, count, image);
                count = 0;
            }
            vfloat x = ((float)column + 0.5F) * column_width - 0.5F;
            batch_set(&b, count, image, (f->u + 0.5F + x * f->ux + y * f->uy) * shrink - 0.5F,
                      (f->v + 0.5F + x * f->vx + y * f->vy) * shrink - 0.5F);
            weights[count++] = v_select(in_row > column, weight, v_splat(0));
        }
    }
    add_batch(sum, &b, weights, count, image);
}

/* The least level at which both sides are short enough: a logarithm rounded up, from a float's exponent. */
FR_INLINE vint level_for(const vfloat sides[2], int level_count) {
    vfloat needed = v_max(v_min(sides[0], sides[1]) * (1 / FR_WARP_LEVEL_SPAN),
                          v_max(sides[0], sides[1]) * (1.0F / FR_WARP_MAX_TAPS));
    return vi_min((((vint)v_clamp(needed, 1, 1e9F) - 1) >> 23) - 126, vi_splat(level_count - 1));
}

static vint averaged(const fr_warp_plan *plan, const row_map *map, int x, int y, vint lanes, vint background) {
    vfloat coverage = coverage_at(plan, x, y);
    lanes &= coverage > 0;
    if (!vi_any(lanes))
        return background;
    footprint f = footprint_at(map, x);
    lanes &= f.in_front;

    vfloat sides[2] = {v_sqrt(f.ux * f.ux + f.vx * f.vx), v_sqrt(f.uy * f.uy + f.vy * f.vy)};
    vint levels = level_for(sides, plan->level_count);
    light sum = {0};
    while (vi_any(lanes)) {
        int level = vi_greatest(levels & lanes);
        vint alike = lanes & (levels == level);
        add_taps(&sum, plan, level, &f, sides, alike, coverage);
        lanes &= ~alike;
    }
    return pixel_over(sum, background);
}

FR_INLINE vint takes_one_tap(const fr_image *source, const footprint *f) {
    return is_within(source, f, 1) & (f->ux * f->ux + f->vx * f->vx <= ONE_TAP * ONE_TAP) &
           (f->uy * f->uy + f->vy * f->vy <= ONE_TAP * ONE_TAP);
}

FR_INLINE void filter_row(const fr_warp_plan *plan, fr_rect tile, int y, vint background) {
    row_map map = map_for_row(&plan->source_from_result, y);
    fr_image source = plan->levels[0];
    batch b;
    vint plain[BATCH_VECTORS];
    vint any_plain = {0};
    int count = (tile.width + FR_LANES - 1) / FR_LANES;
    for (int slot = 0; slot < count; slot++) {
        footprint f = footprint_at(&map, tile.x + slot * FR_LANES);
        any_plain |= plain[slot] = takes_one_tap(&source, &f);
        batch_set(&b, slot, source, f.u, f.v);
    }
    if (vi_any(any_plain))
        batch_load(&b, count, source);
    for (int slot = 0; slot < count; slot++) {
        int x = tile.x + slot * FR_LANES;
        vint done = plain[slot];
        vint pixels = background;
        if (vi_any(done)) {
            neighbours n = batch_get(&b, slot);
            done &= all_opaque(&n);
            pixels = mix_bytes(&n);
        }
        if (!vi_all(done))
            pixels = vi_select(done, pixels, averaged(plan, &map, x, y, ~done, background));
        store_pixels(&plan->result, x, y, tile.x + tile.width, pixels);
    }
}

FR_INLINE void pick_row(const fr_warp_plan *plan, fr_rect tile, int y, vint background) {
    row_map map = map_for_row(&plan->source_from_result, y);
    for (int x = tile.x; x < tile.x + tile.width; x += FR_LANES) {
        footprint f = footprint_at(&map, x);
        store_pixels(&plan->result, x, y, tile.x + tile.width, nearest(&plan->levels[0], &f, background));
    }
}

_Static_assert((int)FR_WARP_TILE_WIDTH <= (int)BATCH_PIXELS, "a row of a tile is one batch");

static void warp_tile(const fr_warp_plan *plan, fr_rect tile) {
    int32_t background;
    memcpy(&background, plan->background, sizeof background);
    for (int y = tile.y; y < tile.y + tile.height; y++)
        if (plan->filter == FR_FILTER_NEAREST)
            pick_row(plan, tile, y, vi_splat(background));
        else
            filter_row(plan, tile, y, vi_splat(background));
}

static void halve_tile(const fr_image *whole, const fr_image *half, fr_rect tile) {
    batch b;
    int count = (tile.width + FR_LANES - 1) / FR_LANES;
    for (int y = tile.y; y < tile.y + tile.height; y++) {
        for (int slot = 0; slot < count; slot++)
            batch_set(&b, slot, *whole, v_from_int(vi_lanes() + tile.x + slot * FR_LANES) * 2 + 0.5F,
                      v_splat((float)y * 2 + 0.5F));
        batch_load(&b, count, *whole);
        for (int slot = 0; slot < count; slot++) {
            neighbours n = batch_get(&b, slot);
            light sum = {0};
            add_neighbours(&sum, &n, v_splat(1));
            store_pixels(half, tile.x + slot * FR_LANES, y, tile.x + tile.width, pixel_over(sum, vi_splat(0)));
        }
    }
}

#endif
