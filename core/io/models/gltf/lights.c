#include "io/models/gltf/lights.h"

#include "io/json/suggest.h"
#include "math/elementary.h"
#include "math/mat4.h"

static double number_or(json_t *json, double otherwise, double most) {
    return json_is_number(json) ? fr_clamp(json_number_value(json), 0, most) : otherwise;
}

static double angle_or(json_t *spot, const char *key, double radians) {
    return number_or(json_object_get(spot, key), radians, FR_PI / 2) * 180 / FR_PI;
}

/* glTF gives lux and candela. Pi of them make a white matte surface white, where an fr_light needs 1. */
static bool read_light(json_t *json, const fr_mat4 *model_from_node, fr_light *light) {
    static const char *const types[] = {"directional", "point", "spot", NULL};
    const char *type = json_string_value(json_object_get(json, "type"));
    int found = type ? io_find_name(type, types) : -1;
    float rgb[3];
    for (size_t i = 0; i < 3; i++)
        rgb[i] = (float)number_or(json_array_get(json_object_get(json, "color"), i), 1, 1);
    json_t *spot = json_object_get(json, "spot");
    double outer = angle_or(spot, "outerConeAngle", FR_PI / 4);
    *light = (fr_light){FR_LIGHT_DIRECTIONAL + found,
                        {rgb[0], rgb[1], rgb[2], 1},
                        number_or(json_object_get(json, "intensity"), 1, 1e30) / FR_PI,
                        fr_xyz(fr_mat4_column(model_from_node, 3)),
                        fr_unit(fr_mat4_direction(model_from_node, (fr_vec3){0, 0, -1})),
                        FR_MIN(angle_or(spot, "innerConeAngle", 0), outer),
                        outer};
    return found >= 0 && fr_mat4_is_finite(model_from_node);
}

static json_t *extension_of(json_t *object, const char *key) {
    return json_object_get(json_object_get(json_object_get(object, "extensions"), "KHR_lights_punctual"), key);
}

static json_t *light_of(const io_gltf *gltf, size_t node) {
    json_t *index = extension_of(io_gltf_item(gltf, IO_GLTF_NODES, node).json, "light");
    return json_is_number(index)
               ? json_array_get(extension_of(gltf->root.json, "lights"), (size_t)number_or(index, 0, 1e9))
               : NULL;
}

bool io_gltf_add_lights(io_gltf *gltf, const io_gltf_scene *scene) {
    size_t count = 0;
    for (size_t i = 0; extension_of(gltf->root.json, "lights") && i < scene->count; i++)
        count += light_of(gltf, scene->nodes[i]) != NULL;
    if (!count)
        return true;
    io_model *model = gltf->reader->model;
    fr_light *lights = io_alloc(gltf->reader->context, count, sizeof *lights);
    for (size_t i = 0; lights && i < scene->count; i++) {
        json_t *light = light_of(gltf, scene->nodes[i]);
        if (!light)
            continue;
        io_field node = io_gltf_item(gltf, IO_GLTF_NODES, scene->nodes[i]);
        const fr_mat4 *model_from_node = io_gltf_place(gltf, node);
        if (!model_from_node && !io_gltf_tolerate(gltf, "a light's pose"))
            return false;
        if (model_from_node && !io_gltf_is_hidden(gltf, node))
            model->light_count += read_light(light, model_from_node, &lights[model->light_count]);
    }
    model->lights = lights;
    return lights != NULL;
}
