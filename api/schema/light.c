#include "schema/light.h"

#include "math/mat4.h"
#include "schema/color.h"

#define API_LIGHT_KEYS "type", "color", "intensity"

static const char *const light_type_names[] = {"ambient", "directional", "point", "spot", NULL};
static const char *const ambient_light_keys[] = {API_LIGHT_KEYS, NULL};
static const char *const directional_light_keys[] = {API_LIGHT_KEYS, "direction", NULL};
static const char *const point_light_keys[] = {API_LIGHT_KEYS, "position", NULL};
static const char *const spot_light_keys[] = {API_LIGHT_KEYS, "position",    "direction",
                                              "inner_angle",  "outer_angle", NULL};
static const char *const *const keys_by_type[] = {ambient_light_keys, directional_light_keys, point_light_keys,
                                                  spot_light_keys};

/* Far past any use, and far within the float32 that shading works in. */
static const double MAX_INTENSITY = 1e30;

static bool read_direction(io_field field, fr_vec3 *direction) {
    if (!io_require(field, "the way that the light travels, such as [0, -1, 0]") ||
        !io_read_vec3(field, direction))
        return false;
    *direction = fr_unit(*direction);
    return fr_length(*direction) > 0 ||
           io_invalid(
               field,
               "`direction` has no usable length; give the way that the light travels, such as [0, -1, 0]");
}

static bool read_position(io_field field, fr_vec3 *position) {
    return io_require(field, "the light's place in the world") && io_read_vec3(field, position);
}

static bool read_cone(io_field object, fr_light *light) {
    io_field inner = io_member(&object, "inner_angle");
    if (!io_read_between(inner, 0, 180, &light->inner_angle) ||
        !io_read_between(io_member(&object, "outer_angle"), 0, 180, &light->outer_angle))
        return false;
    return light->inner_angle <= light->outer_angle ||
           io_invalid(inner,
                      "`inner_angle` is wider than `outer_angle`, which is %g; lower one or raise the other",
                      light->outer_angle);
}

static bool read_light(io_field field, fr_light *light) {
    io_field type = io_member(&field, "type");
    int chosen = FR_LIGHT_SPOT; /* which has every key, so that a misspelt `type` is named as one */
    if (!json_is_object(field.json))
        return io_expected(field, "an object");
    if (!io_read_enum(type, light_type_names, &chosen) || !io_read_object(field, keys_by_type[chosen]) ||
        !io_require(type, "ambient, directional, point or spot"))
        return false;
    *light = (fr_light){.type = chosen, .color = {1, 1, 1, 1}, .intensity = 1, .outer_angle = 45};
    bool aimed = chosen == FR_LIGHT_DIRECTIONAL || chosen == FR_LIGHT_SPOT;
    bool placed = chosen == FR_LIGHT_POINT || chosen == FR_LIGHT_SPOT;
    return api_read_color(io_member(&field, "color"), &light->color) &&
           io_read_between(io_member(&field, "intensity"), 0, MAX_INTENSITY, &light->intensity) &&
           (!placed || read_position(io_member(&field, "position"), &light->position)) &&
           (!aimed || read_direction(io_member(&field, "direction"), &light->direction)) &&
           read_cone(field, light);
}

bool api_read_lights(io_field field, fr_snapshot *scene) {
    size_t count;
    if (!field.json || json_is_string(field.json))
        return true;
    if (!io_read_array(field, &count))
        return false;
    if (count > API_MAX_LIGHTS)
        return io_fail_field(field, FR_LIMIT_EXCEEDED, "there are %zu lights; use at most %d", count,
                             API_MAX_LIGHTS);
    fr_light *lights = io_alloc(field.context, count, sizeof *lights);
    for (size_t i = 0; lights && i < count; i++)
        if (!read_light(io_item(&field, i), &lights[i]))
            return false;
    scene->lights = lights;
    scene->light_count = count;
    return lights != NULL;
}

bool api_take_model_lights(io_field field, const api_object *objects, size_t count, fr_snapshot *scene) {
    if (!field.json || json_is_array(field.json))
        return true;
    if (!json_is_string(field.json) || strcmp(json_string_value(field.json), "model") != 0)
        return io_expected(field, "an array of lights, or \"model\" for those in the model's file");
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += objects[i].model ? objects[i].model->light_count : 0;
    if (total > API_MAX_LIGHTS)
        return io_fail_field(field, FR_LIMIT_EXCEEDED, "the models have %zu lights; at most %d can be used",
                             total, API_MAX_LIGHTS);
    if (!total) {
        io_warn(field.context, "`lights` is \"model\", but no model has a light; the default lighting is used");
        return true;
    }
    fr_light *next = io_alloc(field.context, total, sizeof *next);
    scene->lights = next;
    scene->light_count = total;
    for (const api_object *object = objects; next && object < objects + count; object++)
        for (size_t i = 0; object->model && i < object->model->light_count; i++, next++) {
            *next = object->model->lights[i];
            next->position = fr_mat4_point(&object->world_from_object, next->position);
            next->direction = fr_unit(fr_mat4_direction(&object->world_from_object, next->direction));
        }
    return scene->lights != NULL;
}
