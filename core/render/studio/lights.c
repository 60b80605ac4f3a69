/* All that lights a studio: the environment's distant lights, the scene's own, and objects that glow. */
#include "render/lights.h"
#include "base/sort.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "render/studio/studio.h"
#include "scene/extent.h"
#include "scene/texture.h"

enum { MAX_GLOWING = 8 };

static void store_color(float color[3], fr_vec3 value, double factor) {
    fr_vec3_store(color, (fr_vec3){fr_clamp(value.x * factor, 0, 1e30), fr_clamp(value.y * factor, 0, 1e30),
                                   fr_clamp(value.z * factor, 0, 1e30)});
}

static void add_light(fr_studio *studio, const fr_light *light) {
    fr_vec3 color = {light->color.r, light->color.g, light->color.b};
    if (light->type == FR_LIGHT_AMBIENT) {
        store_color(studio->ambient, fr_add(fr_vec3_of(studio->ambient), fr_scale(color, light->intensity)), 1);
        return;
    }
    const fr_stage *stage = studio->stages;
    fr_light moved = *light;
    moved.position = fr_stage_point(studio->setting, stage, light->position);
    moved.direction = fr_stage_direction(studio->setting, light->direction);
    fr_mat4 identity = fr_mat4_identity();
    fr_punctual_light *punctual = &studio->punctual_lights[studio->punctual_count];
    *punctual = (fr_punctual_light){.light = fr_view_light_of(&moved, &identity)};
    bool distant = light->type == FR_LIGHT_DIRECTIONAL;
    store_color(punctual->light.color, color, light->intensity / (distant ? 1 : stage->radius * stage->radius));
    studio->punctual_count += fr_brightness(punctual->light.color) > 0;
}

static double box_area(fr_vec3 size) {
    return 2 * (size.x * size.y + size.y * size.z + size.z * size.x);
}

/* An object that glows all over becomes a point light, if it is small and bright enough to light its
 * neighbours. A convex body shows a quarter of its area to each direction on average. */
static bool glow_of(const fr_studio *studio, const fr_placed *instance, fr_punctual_light *punctual) {
    const fr_appearance *material = instance->material;
    fr_vec3 emission = {fr_emission(material, 0), fr_emission(material, 1), fr_emission(material, 2)};
    if (emission.x + emission.y + emission.z <= 0 || material->maps[FR_SLOT_EMISSIVE].texture ||
        material->unlit || material->wireframe || !instance->mesh->info.triangles)
        return false;
    const fr_stage *stage = studio->stages;
    fr_box box = fr_snapshot_bounds(&(fr_snapshot){.instances = instance, .instance_count = 1});
    fr_vec3 size = fr_scale(fr_sub(box.max, box.min), 1 / stage->radius);
    double fullness =
        instance->mesh->info.triangles <= 12 ? 1 : 0.6; /* a box or a panel; else nearer to a ball */
    *punctual = (fr_punctual_light){.light.type = FR_LIGHT_POINT, .size = (float)(fr_length(size) / 2)};
    fr_vec3_store(punctual->light.position, fr_stage_point(studio->setting, stage, fr_box_center(box)));
    store_color(punctual->light.color, emission, fullness * box_area(size) / 4 / FR_PI);
    float nearby = fr_brightness(punctual->light.color) / (4 * punctual->size * punctual->size);
    return punctual->size * studio->stages[studio->stage_count - 1].scale < 0.35F &&
           nearby > 0.03F * fr_brightness(studio->mean);
}

static float strength_of(const fr_punctual_light *punctual) {
    fr_vec3 place = fr_vec3_of(punctual->light.position);
    bool distant = punctual->light.type == FR_LIGHT_DIRECTIONAL;
    return fr_brightness(punctual->light.color) / (distant ? 1 : (float)FR_MAX(fr_dot(place, place), 1));
}

static bool is_stronger(const void *first, const void *second, const void *user) {
    (void)user;
    return strength_of(first) > strength_of(second);
}

static void add_glowing(fr_studio *studio, const fr_snapshot *scene) {
    fr_punctual_light *glowing = studio->punctual_lights + studio->punctual_count;
    int count = 0;
    for (size_t i = 0; i < scene->instance_count; i++) {
        fr_punctual_light punctual;
        if (!glow_of(studio, &scene->instances[i], &punctual))
            continue;
        fr_punctual_light *weakest = glowing;
        for (int other = 1; other < count; other++)
            weakest = is_stronger(weakest, &glowing[other], NULL) ? &glowing[other] : weakest;
        if (count < MAX_GLOWING)
            glowing[count++] = punctual;
        else if (is_stronger(&punctual, weakest, NULL))
            *weakest = punctual;
    }
    studio->punctual_count += (size_t)count;
}

static bool add_environment(fr_job *job, fr_studio *studio) {
    studio->environment = studio->setting->environment;
    studio->intensity = studio->environment ? studio->setting->intensity : 0;
    if (!studio->environment && fr_brightness(studio->ambient) <= 0)
        return true;
    if (!studio->environment && !(studio->environment = fr_environment_builtin(job, FR_ENVIRONMENT_STUDIO)))
        return false;
    const fr_environment *environment = studio->environment;
    studio->light_count = environment->light_count;
    studio->key_count = environment->key_count;
    for (int channel = 0; channel < 3; channel++)
        studio->mean[channel] = environment->mean[channel] * studio->intensity + studio->ambient[channel];
    for (int i = 0; i < studio->light_count; i++) {
        fr_distant_light *light = &studio->lights[i];
        *light = environment->lights[i];
        for (int channel = 0; channel < 3; channel++)
            light->color[channel] =
                light->color[channel] * studio->intensity + light->coverage * studio->ambient[channel];
    }
    for (int channel = 0; channel < 3; channel++) {
        float keys = 0;
        for (int i = 0; i < studio->key_count; i++)
            keys += studio->lights[i].color[channel] / 4;
        studio->fill_mean[channel] = FR_MAX(studio->mean[channel] - keys, 0);
    }
    return true;
}

/* A blocker's surface faces many ways, so the cosine wraps a little. The result is 1 under even light. */
static float backlight_of(const fr_studio *studio, fr_vec3 toward) {
    double light = 0;
    double even = 0;
    for (const fr_distant_light *each = studio->lights; each < studio->lights + studio->light_count; each++) {
        double facing = FR_MAX(0.15 - fr_dot(toward, fr_vec3_of(each->toward)), 0);
        light += facing * fr_brightness(each->color);
        even += facing * each->coverage;
    }
    return (float)fr_clamp(light / (even * fr_brightness(studio->mean)), 0, 2);
}

static double placed_area(const fr_mat4 *placement, fr_vec3 size) {
    return box_area((fr_vec3){size.x * fr_length(fr_xyz(fr_mat4_column(placement, 0))),
                              size.y * fr_length(fr_xyz(fr_mat4_column(placement, 1))),
                              size.z * fr_length(fr_xyz(fr_mat4_column(placement, 2)))});
}

static quad mean_texel(const fr_map *map) {
    if (!map->texture)
        return (quad){1, 1, 1, 1};
    const uint16_t *rgba = map->texture->texels[map->texture->starts[map->texture->levels - 1]].rgba;
    return (quad){rgba[0], rgba[1], rgba[2], rgba[3]} / 65535;
}

/* The mean colour of the instances, each weighed by the area of its box. */
static void find_albedo(const fr_snapshot *scene, fr_studio *studio) {
    fr_vec3 sum = {0};
    fr_vec3 matte = {0};
    double total = 0;
    for (const fr_placed *each = scene->instances; each < scene->instances + scene->instance_count; each++) {
        const fr_appearance *material = each->material;
        quad color = (quad){material->color.r, material->color.g, material->color.b, 0} *
                     mean_texel(&material->maps[FR_SLOT_COLOR]) * (each->mesh->color_at ? 0.4F : 1);
        fr_box box = each->mesh->info.bounds;
        double area = each->mesh->info.triangles && fr_casts_shadow(material)
                          ? placed_area(&each->world_from_model, fr_sub(box.max, box.min))
                          : 0;
        fr_vec3 weighed = fr_scale((fr_vec3){color[0], color[1], color[2]}, area);
        sum = fr_add(sum, weighed);
        matte = fr_add(matte,
                       fr_scale(weighed, 1 - material->metallic *
                                                 mean_texel(&material->maps[FR_SLOT_METALLIC_ROUGHNESS])[2]));
        total += area;
    }
    store_color(studio->albedo, sum, 1 / total);
    store_color(studio->matte, matte, 1 / total);
}

bool fr_gather_studio_lights(fr_job *job, fr_arena *arena, const fr_snapshot *scene, fr_studio *studio) {
    size_t count = scene->lights ? scene->light_count : 0;
    studio->punctual_lights = fr_arena_alloc(arena, job, count + MAX_GLOWING, sizeof *studio->punctual_lights);
    if (!studio->punctual_lights)
        return false;
    for (size_t i = 0; i < count; i++)
        add_light(studio, &scene->lights[i]);
    if (!add_environment(job, studio))
        return false;
    add_glowing(studio, scene);
    find_albedo(scene, studio);
    for (int i = 0; i < studio->light_count; i++) {
        const fr_distant_light *light = &studio->lights[i];
        studio->brightness[i] = fr_brightness(light->color);
        studio->backlight[i] = light->coverage * backlight_of(studio, fr_vec3_of(light->toward));
    }
    return fr_sort(job, studio->punctual_lights, studio->punctual_count, sizeof *studio->punctual_lights,
                   is_stronger, NULL);
}
