/* Bakes the fill lights' shadow on the ground into the texture that ground.h reads. */
#ifndef FR_RENDER_STUDIO_BAKE_GROUND_H
#define FR_RENDER_STUDIO_BAKE_GROUND_H

#include "render/studio/ground.h"

FR_INLINE vfloat ground_coordinate_of(vint texel) {
    vfloat u = v_from_int(texel) * (1 / GROUND_MIDDLE) - 1;
    return GROUND_SPAN * u / v_sqrt(v_max(1 - u * u, v_splat(1e-6F)));
}

/* Between two texels along one axis, on which they lie `stride` apart. */
FR_INLINE vfloat ground_between(const float *texels, vint first, int stride, vfloat place) {
    place = v_clamp(place, 0, FR_GROUND_SIDE - 1);
    vint whole = vi_min(vi_truncate(place), vi_splat(FR_GROUND_SIDE - 2));
    vint at = first + whole * stride;
    return v_mix(v_gather(texels, at), v_gather(texels + stride, at), place - v_from_int(whole));
}

static void bake_hard_shadows(const fr_studio *studio, const fr_stage *stage, float *ground) {
    float total = FR_MAX(fill_on_ground(studio), 1e-30F);
    float reflected = 0.9F * fr_brightness(studio->albedo) * fr_brightness(studio->mean);
    memset(ground, 0, sizeof(float) * FR_GROUND_SIDE * FR_GROUND_SIDE);
    vfloat across[FR_GROUND_SIDE / FR_LANES];
    for (int x = 0; x < FR_GROUND_SIDE; x += FR_LANES)
        across[x / FR_LANES] = ground_coordinate_of(vi_lanes() + x);
    for (int i = studio->key_count; i < studio->light_count; i++) {
        const fr_distant_light *light = &studio->lights[i];
        float share = light->toward[1] * (studio->brightness[i] - studio->backlight[i] * reflected) / total;
        for (int y = 0; light->toward[1] > 0 && y < FR_GROUND_SIDE; y++) {
            v3 point = {.y = v_splat(stage->ground_height), .z = ground_coordinate_of(vi_splat(y))};
            for (int x = 0; x < FR_GROUND_SIDE; x += FR_LANES) {
                point.x = across[x / FR_LANES];
                float *at = ground + y * FR_GROUND_SIDE + x;
                v_store(at, v_load(at) + share * (1 - fill_visibility(stage, &stage->maps[i], point)));
            }
        }
    }
}

/* The distance from each texel to the nearest part of the scene, in two passes over the heights of its
 * underside: along its rows, and then along its columns. The map's x is the stage's, and its y the
 * stage's z. */
static void find_clearances(const fr_stage *stage, const fr_shadow_map *map, float *by_row, float *clearances) {
    for (int x = 0; x < FR_GROUND_SIDE; x += FR_LANES) {
        vfloat across = ground_coordinate_of(vi_lanes() + x);
        for (int row = 0; row < map->height; row++) {
            const uint32_t *words = stage->words + map->first + 2 * row * map->width;
            vfloat least = v_splat(1e6F);
            for (int column = 0; column < map->width; column++) {
                if (!(words[2 * column] & 255))
                    continue;
                float height = (FR_DEPTH_MIDDLE - (float)(words[2 * column] & 255)) / FR_DEPTH_SCALE -
                               stage->ground_height;
                vfloat offset = across - ((float)column - map->origin[0]) / map->scale;
                least = v_min(least, offset * offset + (height > 0 ? height * height : 0));
            }
            v_store(by_row + row * FR_GROUND_SIDE + x, least);
        }
        for (int y = 0; y < FR_GROUND_SIDE; y++) {
            vfloat offset = ground_coordinate_of(vi_splat(y)) + map->origin[1] / map->scale;
            vfloat least = v_splat(1e6F);
            for (int row = 0; row < map->height; row++, offset -= 1 / map->scale)
                least = v_min(least, v_load(by_row + row * FR_GROUND_SIDE + x) + offset * offset);
            v_store(clearances + y * FR_GROUND_SIDE + x, v_sqrt(least));
        }
    }
}

static void blur_ground(const float *from, const float *clearances, float reach, bool down, float *to) {
    for (int y = 0; y < FR_GROUND_SIDE; y++)
        for (int x = 0; x < FR_GROUND_SIDE; x += FR_LANES) {
            int at = y * FR_GROUND_SIDE + x;
            vfloat place = v_from_int(down ? vi_splat(y) : vi_lanes() + x);
            vfloat u = place * (1 / GROUND_MIDDLE) - 1;
            vfloat rest = v_max(1 - u * u, v_splat(0));
            vfloat step =
                reach * (v_load(clearances + at) + 0.04F) * rest * v_sqrt(rest) * (GROUND_MIDDLE / GROUND_SPAN);
            vint first = down ? vi_lanes() + x : vi_splat(y * FR_GROUND_SIDE);
            int stride = down ? FR_GROUND_SIDE : 1;
            vfloat sides = ground_between(from, first, stride, place - step) +
                           ground_between(from, first, stride, place + step);
            v_store(to + at, (v_load(from + at) + sides) * (1 / 3.0F));
        }
}

/* Each light stands for a patch of the sky, whose penumbra widens with the distance to what casts it. */
static void bake_ground(const fr_studio *studio, const fr_stage *stage, const fr_shadow_map *underside,
                        float *ground, float *spare[2]) {
    static const float reaches[] = {0.3F, 0.17F, 0.07F};
    bake_hard_shadows(studio, stage, ground);
    find_clearances(stage, underside, spare[0], spare[1]);
    for (size_t i = 0; i < FR_COUNT(reaches); i++) {
        blur_ground(ground, spare[1], reaches[i], false, spare[0]);
        blur_ground(spare[0], spare[1], reaches[i], true, ground);
    }
}

#endif
