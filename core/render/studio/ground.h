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

/* How bright a white floor is by the fill lights. */
static float fill_on_ground(const fr_studio *studio) {
    float total = 0;
    for (int i = studio->key_count; i < studio->light_count; i++)
        total += FR_MAX(studio->lights[i].toward[1], 0) * studio->brightness[i];
    return total;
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
