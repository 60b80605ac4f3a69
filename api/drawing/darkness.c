#include "drawing/darkness.h"

#include "math/elementary.h"
#include "mesh/mesh.h"
#include "scene/extent.h"

/* A linear colour, or an amount of light, that is too low to see much by. */
static const double DIM = 0.02;
/* Of a mesh's surface. Many good models have a few such faces, where they are smoothed over a sharp edge. */
static const float MANY_ASKEW = 0.2F;

static double brightest(fr_color color) {
    return FR_MAX(color.r, FR_MAX(color.g, color.b));
}

static bool is_lit(const fr_placed *instance) {
    const fr_mesh *mesh = instance->mesh;
    const fr_appearance *material = instance->material;
    bool faces = mesh->info.triangles && !(material && material->wireframe);
    return !(material && material->unlit) && (faces || (mesh->info.points && mesh->normals_given));
}

/* The instances that light would brighten. */
typedef struct receivers {
    fr_box bounds;
    bool all_metal;
} receivers;

static receivers find_receivers(const fr_snapshot *scene) {
    receivers found = {fr_box_empty(), true};
    for (const fr_placed *each = scene->instances; each < scene->instances + scene->instance_count; each++) {
        if (!is_lit(each) || (each->material && brightest(each->material->color) < DIM))
            continue;
        fr_box box = fr_snapshot_bounds(&(fr_snapshot){.instances = each, .instance_count = 1});
        found.bounds = fr_box_including(fr_box_including(found.bounds, box.min), box.max);
        found.all_metal &= each->material && each->material->metallic > 0.9F;
    }
    return found;
}

/* To the nearest point of the box or, from inside it, to its farthest side from the middle. */
static double distance_to(fr_box box, fr_vec3 p) {
    fr_vec3 nearest = {fr_clamp(p.x, box.min.x, box.max.x), fr_clamp(p.y, box.min.y, box.max.y),
                       fr_clamp(p.z, box.min.z, box.max.z)};
    double distance = fr_length(fr_sub(nearest, p));
    return distance > 0 ? distance : fr_box_diagonal(box) / 4;
}

static bool is_aimed_away(const fr_light *light, fr_box box) {
    fr_vec3 toward = fr_unit(fr_sub(fr_box_center(box), light->position));
    return light->type == FR_LIGHT_SPOT &&
           fr_dot(toward, fr_unit(light->direction)) < fr_cos(light->outer_angle);
}

static bool falls_off(const fr_light *light) {
    return light->type == FR_LIGHT_POINT || light->type == FR_LIGHT_SPOT;
}

/* On a surface that faces the light. */
static double irradiance(const fr_light *light, fr_box box) {
    double distance = falls_off(light) ? distance_to(box, light->position) : 1;
    return light->intensity * brightest(light->color) / FR_MAX(distance * distance, 1e-30);
}

static const char *blame_weakness(io_context *context, const fr_light *light, size_t index, fr_box box) {
    if (brightest(light->color) < DIM)
        return io_printf(context, "`lights[%zu]` has a `color` that is all but black", index);
    if (!falls_off(light))
        return io_printf(context, "`lights[%zu]` is too weak; raise its `intensity` from %g to about 1", index,
                         light->intensity);
    double distance = distance_to(box, light->position);
    return io_printf(context,
                     "`lights[%zu]` is %.6g away, and its light falls off with the square of the distance; "
                     "raise its `intensity` from %g to about %.6g",
                     index, distance, light->intensity, distance * distance);
}

const char *api_blame_lights(io_context *context, const fr_snapshot *scene) {
    if (!scene->lights)
        return NULL;
    receivers lit = find_receivers(scene);
    if (fr_box_is_empty(lit.bounds))
        return NULL;
    if (scene->light_count == 0)
        return "`lights` is empty; add a light, leave `lights` out for the studio's, or set `shading` to "
               "\"unlit\"";
    const fr_light *best = scene->lights;
    for (const fr_light *light = scene->lights; light < scene->lights + scene->light_count; light++) {
        if (light->type == FR_LIGHT_AMBIENT && irradiance(light, lit.bounds) >= DIM)
            return NULL;
        if (irradiance(light, lit.bounds) > irradiance(best, lit.bounds))
            best = light;
    }
    size_t index = (size_t)(best - scene->lights);
    fr_vec3 center = fr_box_center(lit.bounds);
    if (is_aimed_away(best, lit.bounds))
        return io_printf(context, "`lights[%zu]` is aimed away from the scene; point it at (%.6g, %.6g, %.6g)",
                         index, center.x, center.y, center.z);
    if (irradiance(best, lit.bounds) < DIM)
        return blame_weakness(context, best, index, lit.bounds);
    if (lit.all_metal)
        return "a metal shows only what it mirrors, and no light is mirrored toward the camera; add an ambient "
               "light, or lower `metallic`";
    return io_printf(context, "`lights[%zu]` is behind the surfaces that the camera sees; %s", index,
                     falls_off(best) ? "move it to the camera's side of them, or add an ambient light"
                                     : "its `direction` is the way that the light travels, so reverse it");
}

void api_warn_of_normals(io_context *context, const api_plan *plan) {
    const fr_snapshot *scene = &plan->scene;
    for (size_t i = 0; api_output_spec_has(&plan->spec, FR_OUTPUT_COLOR) && i < scene->instance_count; i++) {
        const fr_placed *instance = &scene->instances[i];
        if (instance->mesh->askew_share < MANY_ASKEW || !is_lit(instance))
            continue;
        io_warn(context,
                "the object with id %zu has `normals` that lie along their faces or point to both sides of "
                "them, which shades it dark or in patches; recalculate them, or leave them out",
                instance->id ? instance->id : i + 1);
        return;
    }
}
