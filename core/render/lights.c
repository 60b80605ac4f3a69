#include "render/lights.h"

#include "base/job.h"
#include "math/elementary.h"
#include "math/mat4.h"

/* A key light from the upper left, a fill from the lower right, and a rim light from behind. The room that
 * goes with them is in shade/brdf.h. */
static const fr_lamp STUDIO_LAMPS[] = {
    {FR_LIGHT_DIRECTIONAL, {0.86F, 0.86F, 0.86F}, .backward = {FR_TOWARD_STUDIO_KEY}},
    {FR_LIGHT_DIRECTIONAL, {0.15F, 0.15F, 0.15F}, .backward = {0.80F, 0.00F, 0.60F}},
    {FR_LIGHT_DIRECTIONAL, {0.22F, 0.22F, 0.22F}, .backward = {0.64F, 0.48F, -0.60F}},
};

static fr_lamp lamp_of(const fr_light *light, const fr_mat4 *view_from_world) {
    fr_lamp lamp = {.type = light->type};
    fr_vec3_store(lamp.color,
                  fr_scale((fr_vec3){light->color.r, light->color.g, light->color.b}, light->intensity));
    fr_vec3_store(lamp.position, fr_mat4_point(view_from_world, light->position));
    fr_vec3_store(lamp.backward, fr_scale(fr_unit(fr_mat4_direction(view_from_world, light->direction)), -1));
    if (light->type == FR_LIGHT_SPOT) { /* as in glTF's KHR_lights_punctual */
        double outer = fr_cos(light->outer_angle);
        double scale = 1 / FR_MAX(fr_cos(light->inner_angle) - outer, 1e-5);
        lamp.cone_scale = (float)scale;
        lamp.cone_offset = (float)(-outer * scale);
    }
    return lamp;
}

bool fr_plan_lighting(fr_job *job, fr_arena *arena, fr_plan *plan, const fr_scene *scene) {
    fr_lighting *lighting = &plan->lighting;
    if (!scene->lights) {
        *lighting = (fr_lighting){STUDIO_LAMPS, FR_COUNT(STUDIO_LAMPS), .surrounded = true, .studio = true};
        return true;
    }
    fr_lamp *lamps = fr_arena_alloc(arena, job, scene->light_count, sizeof *lamps);
    if (!lamps)
        return false;
    *lighting = (fr_lighting){.lamps = lamps};
    for (size_t i = 0; i < scene->light_count; i++) {
        fr_lamp lamp = lamp_of(&scene->lights[i], &plan->view_from_world);
        if (lamp.type == FR_LIGHT_AMBIENT) {
            lighting->surrounded = true;
            for (int channel = 0; channel < 3; channel++)
                lighting->ambient[channel] += lamp.color[channel];
        } else {
            lighting->positional |= lamp.type != FR_LIGHT_DIRECTIONAL;
            lamps[lighting->count++] = lamp;
        }
    }
    return true;
}
