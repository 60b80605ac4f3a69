/* Where each shadow map of a stage looks, and how large it is. */
#include "render/studio/studio.h"

/* Texels across the stage. */
enum {
    FILL_SIDE = 128,
    UNDERSIDE = 64,
    LEAST_SHARP_SIDE = 160,
    MOST_SHARP_SIDE = 512,
    FACE_SIDE = 256,
    GLOW_SIDE = 48
};
enum {
    MARGIN = 2,      /* empty texels around the scene */
    FACE_MARGIN = 10 /* texels that a cube's face shares with the next */
};

static const float PUNCTUAL_SOFTNESS = 0.05F;

typedef struct layout {
    const fr_studio *studio;
    fr_stage *stage;
    fr_vec3 corners[8]; /* of the scene's box, in the stage's space */
    size_t words;
} layout;

static fr_shadow_map looking_along(fr_vec3 toward, float softness) {
    fr_vec3 right = fr_unit(fr_cross(fabs(toward.y) < 0.999 ? (fr_vec3){0, 1, 0} : (fr_vec3){0, 0, 1}, toward));
    fr_shadow_map map = {.softness = softness};
    fr_vec3_store(map.axes[0], right);
    fr_vec3_store(map.axes[1], fr_cross(toward, right));
    fr_vec3_store(map.axes[2], toward);
    return map;
}

static void append(layout *l, fr_shadow_map map) {
    map.last[0] = (float)(map.width - 1);
    map.last[1] = (float)(map.height - 1);
    map.first = (uint32_t)l->words;
    l->words += ((size_t)map.width * (size_t)(map.height + 1) + FR_WIDEST_VECTOR) * (map.softness > 0 ? 1 : 2);
    l->stage->maps[l->stage->map_count++] = map;
}

/* It spans only as much of the stage as the scene's box does. */
static void add_distant(layout *l, fr_vec3 toward, float softness, float side) {
    fr_shadow_map map = looking_along(toward, softness);
    map.scale = side / 2;
    int32_t sizes[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = 1;
        double high = -1;
        for (int i = 0; i < 8; i++) {
            double along = fr_clamp(fr_dot(fr_vec3_of(map.axes[axis]), l->corners[i]), -1, 1);
            low = FR_MIN(low, along);
            high = FR_MAX(high, along);
        }
        map.origin[axis] = (float)(MARGIN - floor(low * map.scale));
        sizes[axis] = (int32_t)(map.origin[axis] + ceil(high * map.scale)) + MARGIN + 1;
    }
    map.width = sizes[0];
    map.height = sizes[1];
    append(l, map);
}

/* A softer light gets larger texels, so that its penumbra stays within the filter's reach. */
static void add_sharp(layout *l, fr_vec3 toward, float softness) {
    softness = FR_MAX(softness, 1e-3F);
    float most = MOST_SHARP_SIDE * l->studio->detail;
    add_distant(l, toward, softness, floorf((float)fr_clamp(22 / softness, LEAST_SHARP_SIDE, most)));
}

static void add_view_of_punctual_light(layout *l, fr_vec3 place, fr_vec3 toward, double tangent, int side,
                                       float near) {
    fr_shadow_map map = looking_along(toward, PUNCTUAL_SOFTNESS);
    for (int axis = 0; axis < 3; axis++)
        map.eye[axis] = (float)fr_dot(fr_vec3_of(map.axes[axis]), place);
    map.near = FR_MAX(near, 1e-3F);
    map.scale = (float)(side / 2.0 / tangent);
    map.width = map.height = side + 2 * FACE_MARGIN;
    map.origin[0] = map.origin[1] = (float)(map.width - 1) / 2;
    append(l, map);
}

/* One view serves a punctual light that stands outside the stage, or that has a narrow cone. Any other needs a
 * cube. */
static void add_punctual_light(layout *l, const fr_punctual_light *punctual) {
    const fr_view_light *light = &punctual->light;
    if (light->type == FR_LIGHT_DIRECTIONAL) {
        add_sharp(l, fr_vec3_of(light->backward), PUNCTUAL_SOFTNESS);
        return;
    }
    fr_vec3 place =
        fr_add(fr_scale(fr_vec3_of(light->position), l->stage->scale), fr_vec3_of(l->stage->offset));
    double distance = fr_length(place);
    double tangent = distance > 1.2 ? 1 / sqrt(distance * distance - 1) : INFINITY;
    double cosine = light->type == FR_LIGHT_SPOT ? -light->cone_offset / light->cone_scale : -1;
    double cone = cosine > 0.5 ? FR_MAX(sqrt(FR_MAX(1 - cosine * cosine, 0)) / cosine, 1e-3) : INFINITY;
    int side = punctual->size > 0 ? GLOW_SIDE : (int)(FACE_SIDE * l->studio->detail);
    float near = punctual->size * l->stage->scale;
    if (distance > 1e3)
        add_sharp(l, fr_unit(place), PUNCTUAL_SOFTNESS);
    else if (cone < tangent)
        add_view_of_punctual_light(l, place, fr_vec3_of(light->backward), cone, side * 3 / 2, near);
    else if (isfinite(tangent))
        add_view_of_punctual_light(l, place, fr_unit(place), tangent, side * 3 / 2, near);
    else
        for (int face = 0; face < FR_CUBE_FACES; face++) {
            double sign = face % 2 ? -1 : 1;
            fr_vec3 toward = {sign * (face / 2 == 0), sign * (face / 2 == 1), sign * (face / 2 == 2)};
            add_view_of_punctual_light(l, place, toward, 1, side, near);
        }
}

size_t fr_lay_out_stage(const fr_studio *studio, fr_box bounds, fr_stage *stage) {
    layout l = {.studio = studio, .stage = stage};
    for (int i = 0; i < 8; i++)
        l.corners[i] =
            fr_stage_point(studio->setting, stage,
                           (fr_vec3){(i & 1 ? bounds.max : bounds.min).x, (i & 2 ? bounds.max : bounds.min).y,
                                     (i & 4 ? bounds.max : bounds.min).z});
    for (int i = 0; i < studio->light_count; i++) {
        const fr_distant_light *light = &studio->lights[i];
        if (i < studio->key_count)
            add_sharp(&l, fr_vec3_of(light->toward), light->radius);
        else
            add_distant(&l, fr_vec3_of(light->toward), 0, FILL_SIDE * studio->detail);
    }
    size_t shadowed = FR_MIN(studio->punctual_count, FR_MAX_SHADOWED_PUNCTUAL_LIGHTS);
    for (size_t i = 0; i < shadowed; i++) {
        stage->punctual_maps[i] = stage->map_count;
        add_punctual_light(&l, &studio->punctual_lights[i]);
    }
    stage->punctual_maps[shadowed] = stage->map_count;
    if (studio->setting->ground && studio->light_count)
        add_distant(&l, (fr_vec3){0, -1, 0}, 0, UNDERSIDE);
    return l.words;
}
