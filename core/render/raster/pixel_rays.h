/* Under a lens: where the rays of a tile's pixels land on the pinhole's screen. See lens_pass.h. */
#ifndef FR_RENDER_RASTER_PIXEL_RAYS_H
#define FR_RENDER_RASTER_PIXEL_RAYS_H

#include "render/raster/lens_screen.h"
#include "render/tile.h"

/* A vector of pixels along one axis of the screen: their centres, and the steps to the next pixel and row. */
typedef struct screen_place {
    vfloat center, right, down;
} screen_place;

FR_INLINE screen_place screen_place_at(const pixel_rays *rays, int axis, int at) {
    const float *centers = rays->screen[axis] + at;
    vfloat center = v_load(centers);
    return (screen_place){center, v_load(centers + 1) - center, v_load(centers + RAY_PITCH) - center};
}

/* No sample is as far from its pixel's centre, if none is further than `reach` pixels in the picture. */
FR_INLINE vfloat sample_spread(screen_place place, float reach) {
    return reach * (v_abs(place.right) + v_abs(place.down)) + 1;
}

/* The box around the samples of a block's own pixels. */
static void bound_block(const tile *t, int left, int top, screen_blocks *blocks) {
    const pixel_rays *rays = t->rays;
    float reach = (float)t->plan->sample_reach / FR_SUBPIXELS;
    vfloat low[2] = {v_splat(INFINITY), v_splat(INFINITY)};
    vfloat high[2] = {v_splat(-INFINITY), v_splat(-INFINITY)};
    for (int y = top; y < FR_MIN(top + RAY_BLOCK_HEIGHT, t->busy.bottom); y++)
        for (int x = FR_MAX(left, t->busy.left); x < FR_MIN(left + RAY_BLOCK_WIDTH, t->busy.right);
             x += FR_LANES) {
            vint owned = vi_load(rays->owned + y * RAY_PITCH + x);
            FR_UNROLL
            for (int axis = 0; axis < 2; axis++) {
                screen_place place = screen_place_at(rays, axis, y * RAY_PITCH + x);
                vfloat spread = sample_spread(place, reach);
                low[axis] = v_select(owned, v_min(low[axis], place.center - spread), low[axis]);
                high[axis] = v_select(owned, v_max(high[axis], place.center + spread), high[axis]);
            }
        }
    if (v_least(low[0]) == INFINITY)
        return;
    for (int axis = 0; axis < 2; axis++) {
        blocks->low[axis][blocks->count] = v_least(low[axis]);
        blocks->high[axis][blocks->count] = v_greatest(high[axis]);
    }
    blocks->left[blocks->count] = (uint8_t)left;
    blocks->top[blocks->count++] = (uint8_t)top;
}

/* Only large triangles need them. */
static const screen_blocks *blocks_of(const tile *t) {
    screen_blocks *blocks = &t->rays->blocks;
    if (blocks->count >= 0)
        return blocks;
    memset(blocks, 0, sizeof *blocks);
    for (int top = t->busy.top; top < t->busy.bottom; top += RAY_BLOCK_HEIGHT)
        for (int left = t->busy.left / RAY_BLOCK_WIDTH * RAY_BLOCK_WIDTH; left < t->busy.right;
             left += RAY_BLOCK_WIDTH)
            bound_block(t, left, top, blocks);
    return blocks;
}

/* The busy part gets one more row and column, from which a sample's place follows by interpolation. */
static __attribute__((noinline)) bool find_pixel_rays(tile *t) {
    const fr_plan *plan = t->plan;
    pixel_rays *rays = t->rays = fr_arena_alloc(t->scratch, t->job, 1, sizeof *rays);
    if (!rays)
        return false;
    rays->blocks.count = -1;
    vint foreign = vi_splat(0);
    const fr_lens_map *map = plan->lens->map;
    int count = (t->busy.right - t->busy.left) / FR_LANES + 1;
    for (int y = t->busy.top; y <= t->busy.bottom; y++) {
        inversion goals[FR_MAX_TILE_WIDTH / FR_LANES + 1];
        int x = t->busy.left;
        for (int i = 0; i < count; i++)
            begin_inversion(map, v_from_int(vi_lanes() + (plan->scissor.x + t->x + x + i * FR_LANES)),
                            v_splat((float)(plan->scissor.y + t->y + y)), &goals[i]);
        invert_lens(map, goals, count);
        for (int i = 0; i < count; i++, x += FR_LANES) {
            vfloat screen_x, screen_y;
            vint owned = goals[i].seen;
            screen_of_rays(plan->lens, inverted_ray(map, &goals[i]), &screen_x, &screen_y, &owned);
            v_store(rays->screen[0] + y * RAY_PITCH + x, screen_x);
            v_store(rays->screen[1] + y * RAY_PITCH + x, screen_y);
            vint busy = vi_lanes() < t->busy.right - x;
            vi_store(rays->owned + y * RAY_PITCH + x, owned & busy);
            foreign |= busy & ~owned;
        }
        /* A vector that starts at the last pixel reads this far. */
        v_store(rays->screen[0] + y * RAY_PITCH + x, v_splat(0));
        v_store(rays->screen[1] + y * RAY_PITCH + x, v_splat(0));
        vi_store(rays->owned + y * RAY_PITCH + x, vi_splat(0));
    }
    rays->has_foreign = vi_any(foreign);
    return true;
}

/* Lines, points and the smallest triangles are drawn without asking whose pixels they cover. */
static void drop_foreign_samples(tile *t) {
    const int32_t *owned = t->rays->owned;
    for (int y = t->busy.top; y < t->busy.bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x += FR_LANES) {
            vint kept = vi_load(owned + y * RAY_PITCH + x);
            for (int sample = 0; !vi_all(kept) && sample < t->plan->sample_count; sample++) {
                vint ids, inverse_depths;
                vi_load_unzipped(key_at(t, sample, x, y), &ids, &inverse_depths);
                vi_store_zipped(key_at(t, sample, x, y), ids & kept, inverse_depths & kept);
            }
        }
}

#endif
