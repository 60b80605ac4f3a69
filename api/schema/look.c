#include "schema/look.h"

#include "io/json/suggest.h"
#include "math/vec.h"
#include "schema/camera.h"
#include "schema/optional.h"

const char *const api_look_names[] = {"plain", "studio", "traced", NULL};
static const char *const tone_mapping_names[] = {"none", "neutral", "aces", "agx", NULL};
static const char *const builtin_environment_names[] = {"studio", "daylight", "room", NULL};
static const char *const environment_keys[] = {"image", "name", "intensity", "rotate", "visible", NULL};
static const char *const ground_keys[] = {"height", "opacity", NULL};

bool api_is_builtin_environment(const char *text) {
    return io_find_name(text, builtin_environment_names) >= 0;
}

static bool read_between(io_field field, double most, fr_optional *optional) {
    optional->given = field.json != NULL;
    return io_read_between(field, 0, most, &optional->value);
}

static bool read_builtin(io_field field, fr_look_options *look) {
    int which = FR_ENVIRONMENT_STUDIO;
    return io_read_enum(field, builtin_environment_names, &which) &&
           (look->environment = fr_environment_builtin(&field.context->job, which));
}

static bool read_image(api_call *call, io_field field, fr_look_options *look) {
    io_bytes source = {0};
    return io_read_string(field, &source) &&
           ((look->environment = api_source_environment(field.context, &call->sources, source)) ||
            io_blame(field));
}

/* A short word that is no file of the form was meant for a built-in's name. */
static bool is_name(const api_call *call, const char *text) {
    for (size_t i = 0; i < call->sources.part_count; i++)
        if (io_bytes_are(call->sources.parts[i].name, text))
            return api_is_builtin_environment(text);
    return strlen(text) < 32 && !strpbrk(text, ".:/\\");
}

static bool read_environment(api_call *call, io_field field, fr_look_options *look) {
    if (!field.json)
        return true;
    if (json_is_string(field.json))
        return is_name(call, json_string_value(field.json)) ? read_builtin(field, look)
                                                            : read_image(call, field, look);
    if (!json_is_object(field.json))
        return io_expected(field, "studio, daylight, room, an image's source, or an object");
    int choice;
    if (!io_read_object(field, environment_keys) ||
        !io_read_choice(field, (const char *const[]){"image", "name", NULL}, &choice) ||
        !read_between(io_member(&field, "intensity"), FR_MOST_RADIANCE, &look->environment_intensity) ||
        !io_read_between(io_member(&field, "rotate"), -1e9, 1e9, &look->environment_rotation) ||
        !io_read_bool(io_member(&field, "visible"), &look->environment_visible))
        return false;
    return choice == 0 ? read_image(call, io_member(&field, "image"), look)
                       : read_builtin(io_member(&field, "name"), look);
}

static bool read_ground(io_field field, fr_look_options *look) {
    if (!json_is_object(field.json))
        return io_read_bool(field, &look->ground) || io_expected(field, "true, false, or an object");
    look->ground = true;
    look->ground_height.given = io_has(&field, "height");
    return io_read_object(field, ground_keys) &&
           io_read_between(io_member(&field, "height"), -1e300, 1e300, &look->ground_height.value) &&
           read_between(io_member(&field, "opacity"), 1, &look->ground_opacity);
}

static bool read_up(io_field field, fr_optional_vec3 *up) {
    return api_read_up(field, up) &&
           (!up->given || fr_length(fr_unit(up->value)) > 0 ||
            io_invalid(field, "`up` has no usable length; give a direction, or \"x\", \"y\" or \"z\""));
}

static bool read_samples(io_field field, int *paths) {
    if (json_number_value(field.json) > FR_MAX_PATHS)
        return io_fail_field(field, FR_LIMIT_EXCEEDED, "`samples` is %.15g, over the limit; use at most %d",
                             json_number_value(field.json), FR_MAX_PATHS);
    return io_read_int(field, 1, FR_MAX_PATHS, paths);
}

fr_look_options *api_read_look(api_call *call, const io_field *request, const api_surroundings *scene) {
    bool preview = scene->preview;
    fr_look_options *look = io_alloc(&call->context, 1, sizeof *look);
    if (!look)
        return NULL;
    *look = (fr_look_options){.size = sizeof *look, .ground = preview, .ground_fades = preview};
    int chosen = preview ? (int)call->service->options.preview_look : FR_LOOK_PLAIN;
    int tone_mapping = -1;
    if (!read_ground(scene->ground, look))
        return NULL;
    bool staged = scene->environment.json || (scene->ground.json && look->ground);
    chosen = staged && chosen == FR_LOOK_PLAIN ? FR_LOOK_STUDIO : chosen;
    if (!io_read_enum(io_member(request, "look"), api_look_names, &chosen) ||
        !read_samples(io_member(request, "samples"), &look->paths) ||
        !io_read_enum(io_member(request, "tone_mapping"), tone_mapping_names, &tone_mapping) ||
        !read_between(io_member(request, "exposure"), FR_MOST_RADIANCE, &look->exposure) ||
        !read_up(scene->up, &look->up) || !read_environment(call, scene->environment, look))
        return NULL;
    look->look = chosen;
    look->tone_mapping = FR_TONE_MAPPING_NONE + tone_mapping;
    if (staged && chosen == FR_LOOK_PLAIN)
        io_warn(&call->context,
                "the look `plain` shows no `environment` and no `ground`; use `studio` or `traced`");
    return look;
}

void api_stand_look(fr_look_options *look, const fr_camera *camera) {
    bool orbits = camera->pose == FR_POSE_ORBIT ||
                  (camera->pose == FR_POSE_AUTOMATIC && camera->projection.type != FR_PROJECTION_INTRINSICS);
    if (!look->up.given && orbits)
        look->up = camera->orbit.up.given ? camera->orbit.up : (fr_optional_vec3){camera->z_up, {0, 0, 1}};
}
