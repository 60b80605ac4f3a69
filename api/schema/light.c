#include "schema/light.h"

#include "math/vec.h"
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

static bool read_direction(api_field field, fr_vec3 *direction) {
    if (!api_require(field, "the way that the light travels, such as [0, -1, 0]") ||
        !api_read_vec3(field, direction))
        return false;
    *direction = fr_unit(*direction);
    return fr_length(*direction) > 0 ||
           api_invalid(
               field,
               "`direction` has no usable length; give the way that the light travels, such as [0, -1, 0]");
}

static bool read_position(api_field field, fr_vec3 *position) {
    return api_require(field, "the light's place in the world") && api_read_vec3(field, position);
}

static bool read_cone(api_field object, fr_light *light) {
    api_field inner = api_member(&object, "inner_angle");
    if (!api_read_between(inner, 0, 180, &light->inner_angle) ||
        !api_read_between(api_member(&object, "outer_angle"), 0, 180, &light->outer_angle))
        return false;
    return light->inner_angle <= light->outer_angle ||
           api_invalid(inner,
                       "`inner_angle` is wider than `outer_angle`, which is %g; lower one or raise the other",
                       light->outer_angle);
}

static bool read_light(api_field field, fr_light *light) {
    api_field type = api_member(&field, "type");
    int chosen = FR_LIGHT_SPOT; /* which has every key, so that a misspelt `type` is named as one */
    if (!json_is_object(field.json))
        return api_expected(field, "an object");
    if (!api_read_enum(type, light_type_names, &chosen) || !api_read_object(field, keys_by_type[chosen]) ||
        !api_require(type, "ambient, directional, point or spot"))
        return false;
    *light = (fr_light){.type = chosen, .color = {1, 1, 1, 1}, .intensity = 1, .outer_angle = 45};
    bool aimed = chosen == FR_LIGHT_DIRECTIONAL || chosen == FR_LIGHT_SPOT;
    bool placed = chosen == FR_LIGHT_POINT || chosen == FR_LIGHT_SPOT;
    return api_read_color(api_member(&field, "color"), &light->color) &&
           api_read_between(api_member(&field, "intensity"), 0, MAX_INTENSITY, &light->intensity) &&
           (!placed || read_position(api_member(&field, "position"), &light->position)) &&
           (!aimed || read_direction(api_member(&field, "direction"), &light->direction)) &&
           read_cone(field, light);
}

bool api_read_lights(api_field field, fr_scene *scene) {
    size_t count;
    if (!field.json || !api_read_array(field, &count))
        return !field.json;
    if (count > API_MAX_LIGHTS)
        return api_fail_field(field, FR_LIMIT_EXCEEDED, "there are %zu lights; use at most %d", count,
                              API_MAX_LIGHTS);
    fr_light *lights = api_alloc(field.context, count, sizeof *lights);
    for (size_t i = 0; lights && i < count; i++)
        if (!read_light(api_item(&field, i), &lights[i]))
            return false;
    scene->lights = lights;
    scene->light_count = count;
    return lights != NULL;
}
