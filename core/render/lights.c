#include "render/lights.h"

#include "base/job.h"
#include "math/elementary.h"
#include "math/mat4.h"

/* A key light from the upper left, a fill from the lower right, and a rim light from behind. The room that
 * goes with them is in shade/brdf.h. */
static const fr_view_light DEFAULT_RIG[] = {
    {FR_LIGHT_DIRECTIONAL, {0.86F, 0.86F, 0.86F}, .backward = {FR_TOWARD_KEY_LIGHT}},
    {FR_LIGHT_DIRECTIONAL, {0.15F, 0.15F, 0.15F}, .backward = {0.80F, 0.00F, 0.60F}},
    {FR_LIGHT_DIRECTIONAL, {0.22F, 0.22F, 0.22F}, .backward = {0.64F, 0.48F, -0.60F}},
};

fr_view_light fr_view_light_of(const fr_light *light, const fr_mat4 *view_from_world) {
    fr_view_light result = {.type = light->type};
    fr_vec3_store(result.color,
                  fr_scale((fr_vec3){light->color.r, light->color.g, light->color.b}, light->intensity));
    fr_vec3_store(result.position, fr_mat4_point(view_from_world, light->position));
    fr_vec3_store(result.backward, fr_scale(fr_unit(fr_mat4_direction(view_from_world, light->direction)), -1));
    if (light->type == FR_LIGHT_SPOT) { /* as in glTF's KHR_lights_punctual */
        double outer = fr_cos(light->outer_angle);
        double scale = 1 / FR_MAX(fr_cos(light->inner_angle) - outer, 1e-5);
        result.cone_scale = (float)scale;
        result.cone_offset = (float)(-outer * scale);
    }
    return result;
}

bool fr_plan_lighting(fr_job *job, fr_arena *arena, fr_plan *plan, const fr_snapshot *scene) {
    fr_lighting *lighting = &plan->lighting;
    if (!scene->lights) {
        *lighting = (fr_lighting){DEFAULT_RIG, FR_COUNT(DEFAULT_RIG), .has_ambient = true, .default_rig = true};
        return true;
    }
    fr_view_light *lights = fr_arena_alloc(arena, job, scene->light_count, sizeof *lights);
    if (!lights)
        return false;
    *lighting = (fr_lighting){.lights = lights};
    for (size_t i = 0; i < scene->light_count; i++) {
        fr_view_light result = fr_view_light_of(&scene->lights[i], &plan->view_from_world);
        if (result.type == FR_LIGHT_AMBIENT) {
            lighting->has_ambient = true;
            for (int channel = 0; channel < 3; channel++)
                lighting->ambient[channel] += result.color[channel];
        } else {
            lighting->positional |= result.type != FR_LIGHT_DIRECTIONAL;
            lights[lighting->count++] = result;
        }
    }
    return true;
}
