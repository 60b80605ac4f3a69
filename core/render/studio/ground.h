/* The shadow on the ground. The fill lights' part is baked into a texture that covers the whole plane, with its
 * texels crowded toward the middle. Sharp lights are looked up for each pixel. */
#ifndef FR_RENDER_STUDIO_GROUND_H
#define FR_RENDER_STUDIO_GROUND_H

#include "render/studio/shadows.h"

#define GROUND_SPAN 1.1F /* from the middle, where texels have become about three times as large */
#define GROUND_MIDDLE ((FR_GROUND_SIDE - 1) / 2.0F)

FR_INLINE vfloat ground_texel_of(vfloat coordinate) {
    coordinate = v_clamp(coordinate, -1e6F, 1e6F);
    return GROUND_MIDDLE * (1 + coordinate / v_sqrt(coordinate * coordinate + GROUND_SPAN * GROUND_SPAN));
}

FR_INLINE vfloat ground_coordinate_of(vint texel) {
    vfloat u = v_from_int(texel) * (1 / GROUND_MIDDLE) - 1;
    return GROUND_SPAN * u / v_sqrt(v_max(1 - u * u, v_splat(1e-6F)));
}

/* Between two texels along one axis, whose `stride` apart they lie. */
FR_INLINE vfloat ground_between(const float *texels, vint first, int stride, vfloat place) {
    place = v_clamp(place, 0, FR_GROUND_SIDE - 1);
    vint whole = vi_min(vi_truncate(place), vi_splat(FR_GROUND_SIDE - 2));
    vint at = first + whole * stride;
    return v_mix(v_gather(texels, at), v_gather(texels + stride, at), place - v_from_int(whole));
}

/* How bright a white floor is by the fill lights. */
static float fill_on_ground(const fr_studio *studio) {
    float total = 0;
    for (int i = studio->key_count; i < studio->light_count; i++)
        total += FR_MAX(studio->lights[i].toward[1], 0) * studio->brightness[i];
    return total;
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
 * underside: along its rows, and then along its columns. The map's x is the stage's, and its y the stage's z.
 */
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

enum { GROUND_BATCH = 8 /* vectors */ };

/* A vector of points of the ground, in the first stage's space. */
typedef struct ground_point {
    v3 position;
    vint wanted;
    vfloat shadow;
} ground_point;

FR_INLINE void place_on_ground(v3 point, footprint *f) {
    vfloat x = v_clamp(ground_texel_of(point.x), 0, FR_GROUND_SIDE - 1.001F);
    vfloat y = v_clamp(ground_texel_of(point.z), 0, FR_GROUND_SIDE - 1.001F);
    footprint_at(x, y, FR_GROUND_SIDE, f);
}

/* The last texel's row of four runs into the memo's key, and those values go unused. */
FR_INLINE vfloat baked_shadow(const fr_stage *stage, const footprint *f) {
    vfloat upper[4];
    vfloat lower[4];
    v_load_rows(upper, stage->ground, f->indices, 1, 1);
    v_load_rows(lower, stage->ground + FR_GROUND_SIDE, f->indices, 1, 1);
    return v_mix(v_mix(upper[0], upper[1], f->x), v_mix(lower[0], lower[1], f->x), f->y);
}

/* From the share of the fill lights that is `covered` to that of all the light. */
FR_INLINE vfloat with_sharp_shadows(const fr_studio *studio, float fill, vfloat covered, v3 point,
                                    vint wanted) {
    const v3 up = v3_splat((const float[3]){0, 1, 0});
    vfloat total = v_splat(fill);
    vfloat lost = covered * fill;
    for (int i = 0; i < studio->key_count; i++) {
        float strength = studio->lights[i].toward[1] * studio->brightness[i];
        if (strength > 0) {
            total += strength;
            lost += strength * (1 - light_visibility(studio, false, i, point, up, wanted));
        }
    }
    for (size_t i = 0; i < studio->punctual_count; i++) {
        const fr_punctual_light *punctual = &studio->punctual_lights[i];
        if (punctual->size > 0)
            continue;
        v3 toward;
        vfloat strength = punctual_strength(punctual, point, &toward) * fr_brightness(punctual->light.color);
        strength *= v_max(toward.y, v_splat(0));
        total += strength;
        lost += strength * (1 - punctual_visibility(studio, i, point, up, wanted & (strength > 0)));
    }
    return v_select(wanted, v_clamp(lost / total, 0, 1), v_splat(0));
}

/* Sets the share of its light that the scene takes from each point, less what the scene reflects onto it.
 * `fill` is fill_on_ground. */
static void find_ground_shadows(const fr_studio *studio, float fill, ground_point *points, int count) {
    for (int i = 0; i < count; i++)
        points[i].shadow = v_splat(0);
    for (int s = 0; s < studio->stage_count && studio->stages[s].ground; s++) {
        const fr_stage *stage = &studio->stages[s];
        footprint squares[GROUND_BATCH];
        for (int i = 0; i < count; i++)
            place_on_ground(point_on_stage(stage, points[i].position), &squares[i]);
        for (int i = 0; i < count; i++)
            points[i].shadow += stage_weight(studio, s, points[i].position) * baked_shadow(stage, &squares[i]);
    }
    for (ground_point *p = points; p < points + count; p++)
        p->shadow = with_sharp_shadows(studio, fill, p->shadow, p->position, p->wanted);
}

#endif
