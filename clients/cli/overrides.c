#include "overrides.h"

#include "io/json/suggest.h"
#include "schema/motion.h"
#include "schema/output_spec.h"

/* These choose a camera or a material, which a request describes in its own way. */
static const char *const MODEL_FLAGS[] = {
    "color",    "view",  "azimuth", "elevation", "up",      "projection", "wireframe",  "edges",      "margin",
    "distance", "fov_y", "plate",   "animation", "variant", "lights",     "line_width", "point_size", NULL};

static json_t *quad_of(const char *text) {
    double xy[8];
    int end = 0;
    sscanf(text, "%lf%*[, ]%lf%*[, ]%lf%*[, ]%lf%*[, ]%lf%*[, ]%lf%*[, ]%lf%*[, ]%lf %n", xy, xy + 1, xy + 2,
           xy + 3, xy + 4, xy + 5, xy + 6, xy + 7, &end);
    return end && !text[end]
               ? json_pack("[[ff][ff][ff][ff]]", xy[0], xy[1], xy[2], xy[3], xy[4], xy[5], xy[6], xy[7])
               : NULL;
}

static bool set_size(io_context *context, json_t *changes, const char *text) {
    int width, height;
    if (!api_parse_size(text, &width, &height))
        return io_fail(context, FR_INVALID_VALUE, "--size must be pixels, such as 256 or 320x200");
    return json_object_update_new(changes, json_pack("{si si}", "width", width, "height", height)) == 0 ||
           io_fail(context, FR_OUT_OF_MEMORY, "out of memory");
}

static bool set_field(io_context *context, json_t *changes, api_parameter flag) {
    if (io_find_name(flag.name, MODEL_FLAGS) >= 0)
        return io_fail(context, FR_INVALID_VALUE,
                       "%s is for models, and this is a request; set its camera or its materials in the file",
                       cli_flag_of(flag.name));
    if (strcmp(flag.name, "size") == 0)
        return set_size(context, changes, flag.value);
    if (strcmp(flag.name, "quad") == 0)
        return json_object_set_new(changes, flag.name, quad_of(flag.value)) == 0 ||
               io_fail(context, FR_INVALID_VALUE, "--quad must be eight numbers with commas between them");
    if (strcmp(flag.name, "time") == 0 && strchr(flag.value, ',') && flag.value[0] != '[' &&
        !(flag.value = io_printf(context, "[%s]", flag.value)))
        return false;
    json_t *number_or_list = json_loads(flag.value, JSON_DECODE_ANY, NULL);
    return json_object_set_new(changes, flag.name, number_or_list ?: json_string(flag.value)) == 0 ||
           io_fail(context, FR_INVALID_VALUE, "%s must be UTF-8", cli_flag_of(flag.name));
}

static bool set_scene_field(io_context *context, json_t *request, json_t *changes, api_parameter flag) {
    json_t *own = json_object_get(request, "scene");
    if (!json_object_get(changes, "scene"))
        json_object_set_new(changes, "scene", json_is_object(own) ? json_copy(own) : json_object());
    return set_field(context, json_object_get(changes, "scene"), flag);
}

static bool has(json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    return value && !json_is_null(value);
}

/* NULL where the request gives that format as it is, so that its text and its line numbers can stay. */
static const char *format_to_set(const char *format, json_t *request, json_t *changes) {
    if (!format || has(changes, "format"))
        return NULL;
    if (strcmp(format, "png") != 0)
        return format;
    if (!has(request, "format") && !has(request, "outputs"))
        return NULL;
    bool batch = has(request, "frames") || has(request, "turntable") || has(changes, "turntable") ||
                 json_is_array(json_object_get(changes, "time")) ||
                 api_has_frame_lists(&(io_field){.json = request});
    return batch ? "apng" : "png";
}

static int append(const char *bytes, size_t size, void *user) {
    void **job_and_buffer = user;
    return fr_buffer_append(job_and_buffer[1], job_and_buffer[0], bytes, size) ? 0 : -1;
}

/* `changes` borrows the request's other members, and gives them back when it ends. */
static bool write_changed(io_context *context, json_t *request, json_t *changes, io_bytes *text) {
    fr_buffer buffer = {0};
    if (json_object_update_missing(changes, request) != 0 ||
        json_dump_callback(changes, append, (void *[]){&context->job, &buffer}, JSON_COMPACT) != 0) {
        fr_free(buffer.data);
        return io_fail(context, FR_OUT_OF_MEMORY, "out of memory; raise --max-memory");
    }
    *text = (io_bytes){buffer.data, buffer.size};
    return io_adopt(context, buffer.data);
}

bool cli_apply_flags(io_context *context, const cli_options *options, const char *format, json_t *request,
                     io_bytes *text) {
    json_t *changes = json_object();
    bool applied = true;
    for (size_t i = 0; applied && i < options->parameter_count; i++)
        applied =
            io_find_name(options->parameters[i].name, (const char *const[]){"environment", "ground", NULL}) < 0
                ? set_field(context, changes, options->parameters[i])
                : set_scene_field(context, request, changes, options->parameters[i]);
    format = format_to_set(format, request, changes);
    applied = applied && (!format || set_field(context, changes, (api_parameter){"format", format})) &&
              (json_object_size(changes) == 0 || write_changed(context, request, changes, text));
    json_decref(changes);
    return applied;
}
