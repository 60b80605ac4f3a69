/* Drake's glTF render client-server API. Its client takes any status from 400 up as a failure, and shows the
 * body if that is under 8192 bytes, as a problem always is. */
#include <math.h>

#include "drawing/draw.h"
#include "math/mat4.h"
#include "routes/routes.h"
#include "schema/model_camera.h"
#include "schema/output_spec.h"
#include "schema/parameters.h"
#include "schema/views.h"

static const char *const drake_form_keys[] = {
    "scene",    "image_type", "width",     "height", "near",  "far",          "focal_x", "focal_y", "center_x",
    "center_y", "min_depth",  "max_depth", "fov_x",  "fov_y", "scene_sha256", "submit",  NULL};
static const char *const image_type_names[] = {"color", "depth", "label", NULL};
enum { COLOR, DEPTH, LABEL };

enum { LONGEST_VALUE = 100 };

static const api_background SKY = {.given = true, .color = {204, 229, 255, 255}};

typedef struct order {
    int image_type;
    api_plan plan;
    fr_projection projection;
    double min_depth, max_depth;
} order;

static bool parse_form(api_call *call, io_field *root) {
    const api_request *request = &call->request;
    if (!api_find_part(call, "scene"))
        return fr_fail(
            &call->context.job, IO_UNREADABLE, "/scene",
            "this route takes Drake's multipart form, with the glTF file as `scene`; for JSON, post to "
            "/v1/render");
    api_parameter *fields = io_alloc(&call->context, request->part_count, sizeof *fields);
    for (size_t i = 0; fields && i < request->part_count; i++) {
        const api_part *part = &request->parts[i];
        int size = strcmp(part->name, "scene") == 0 ? 0 : (int)FR_MIN(part->bytes.size, LONGEST_VALUE);
        fields[i] =
            (api_parameter){part->name, io_printf(&call->context, "%.*s", size, size ? part->bytes.data : "")};
        if (!fields[i].value)
            return false;
    }
    return fields &&
           api_parse_parameters(&call->context, fields, request->part_count, "the form", drake_form_keys, root);
}

/* Drake's description asks for a 400 here. */
static bool require_all(io_field root, const char *const *names) {
    for (; *names; names++)
        if (!io_has(&root, *names))
            return io_fail_field(io_member(&root, *names), IO_UNREADABLE, "the form has no `%s`; add it",
                                 *names);
    return true;
}

static bool read_depth_range(io_field root, order *asked) {
    return require_all(root, (const char *const[]){"min_depth", "max_depth", NULL}) &&
           io_read_between(io_member(&root, "min_depth"), 0, INFINITY, &asked->min_depth) &&
           io_read_between(io_member(&root, "max_depth"), asked->min_depth, INFINITY, &asked->max_depth);
}

static bool read_projection(io_field root, fr_projection *projection) {
    *projection = (fr_projection){.type = FR_PROJECTION_INTRINSICS, .near.given = true, .far.given = true};
    fr_intrinsics *intrinsics = &projection->intrinsics;
    if (!io_read_positive(io_member(&root, "focal_x"), &intrinsics->fx) ||
        !io_read_positive(io_member(&root, "focal_y"), &intrinsics->fy) ||
        !io_read_number(io_member(&root, "center_x"), &intrinsics->cx) ||
        !io_read_number(io_member(&root, "center_y"), &intrinsics->cy) ||
        !io_read_positive(io_member(&root, "near"), &projection->near.value) ||
        !io_read_positive(io_member(&root, "far"), &projection->far.value))
        return false;
    return projection->far.value > projection->near.value ||
           io_expected(io_member(&root, "far"), "more than `near`");
}

static bool read_order(api_call *call, io_field root, order *asked) {
    static const char *const required[] = {"image_type", "width",   "height",   "near",     "far",
                                           "focal_x",    "focal_y", "center_x", "center_y", NULL};
    return require_all(root, required) &&
           io_read_enum(io_member(&root, "image_type"), image_type_names, &asked->image_type) &&
           api_read_output_spec(call, root, false, &asked->plan.spec) &&
           read_projection(root, &asked->projection) &&
           (asked->image_type != DEPTH || read_depth_range(root, asked));
}

/* A simulation may well have nothing to show yet, so an empty scene is no error. VTK exports one with no
 * camera. */
static bool read_scene(api_call *call, order *asked) {
    io_context *context = &call->context;
    io_file file = {io_bytes_of("scene"), api_find_part(call, "scene")->bytes};
    io_model_options options = {.may_be_empty = true, .labels = asked->image_type == LABEL};
    const io_model *model = io_model_read(context, &file, &options);
    if (!model)
        return false;
    if (model->camera_count == 0 && model->instance_count > 0)
        return io_fail(context, FR_INVALID_VALUE,
                       "the scene has no camera; send a glTF file with a camera node");
    api_plan *plan = &asked->plan;
    plan->scene = (fr_snapshot){.instances = model->instances, .instance_count = model->instance_count};
    fr_mat4 identity = fr_mat4_identity();
    fr_camera camera = {0};
    if (model->camera_count && !api_camera_from_model(context, model->cameras, &identity, &camera))
        return false;
    camera.projection = asked->projection;
    return api_plan_camera(context, &camera, "/scene", plan);
}

static bool write_png(api_sink *sink, io_png_pixels layout, const void *pixels) {
    io_png_options options = {sink->spec.width, sink->spec.height, layout, IO_PNG_FAST};
    return io_png_write(&sink->call->context, &options, pixels, &sink->call->response.body);
}

static bool write_millimetres(api_sink *sink) {
    const order *asked = sink->state;
    const float *depths = sink->held.arrays[FR_OUTPUT_DEPTH];
    size_t count = fr_target_pixels(&sink->held);
    uint16_t *grey = fr_arena_alloc(&sink->scratch, &sink->call->context.job, count, sizeof *grey);
    for (size_t i = 0; grey && i < count; i++) {
        bool too_far = depths[i] == 0 || depths[i] > asked->max_depth;
        double level = too_far ? UINT16_MAX : depths[i] < asked->min_depth ? 0 : 1000.0 * depths[i] + 0.5;
        grey[i] = (uint16_t)FR_MIN(level, UINT16_MAX);
    }
    return grey && write_png(sink, IO_PNG_GREY16, grey);
}

/* A model's instances have no ids of their own, so each is drawn as 1 + its index. */
static bool write_labels(api_sink *sink) {
    const order *asked = sink->state;
    const fr_snapshot *scene = &asked->plan.scene;
    uint32_t *ids = sink->held.arrays[FR_OUTPUT_ID];
    size_t count = fr_target_pixels(&sink->held);
    uint8_t(*palette)[4] = io_alloc(&sink->call->context, scene->instance_count + 1, sizeof *palette);
    if (!palette)
        return false;
    memset(palette, 255, (scene->instance_count + 1) * sizeof *palette);
    for (size_t i = 0; i < scene->instance_count; i++) {
        fr_color color = scene->instances[i].material->color;
        const float factors[] = {color.r, color.g, color.b};
        for (int channel = 0; channel < 3; channel++)
            palette[i + 1][channel] = (uint8_t)lround(255 * fr_clamp(factors[channel], 0, 1));
    }
    for (size_t i = 0; i < count; i++)
        memcpy(&ids[i], palette[ids[i]], sizeof *palette);
    return write_png(sink, IO_PNG_RGBA8, ids);
}

static const api_sink_type depth_sink = {.begin = api_sink_hold_all, .finish = write_millimetres};
static const api_sink_type label_sink = {.begin = api_sink_hold_all, .finish = write_labels};

static bool draw(api_call *call, order *asked) {
    static const struct {
        fr_output output;
        api_format format;
    } images[] = {[COLOR] = {FR_OUTPUT_COLOR, {.content_type = "image/png", .sink = &api_png_sink}},
                  [DEPTH] = {FR_OUTPUT_DEPTH, {.content_type = "image/png", .sink = &depth_sink}},
                  [LABEL] = {FR_OUTPUT_ID, {.content_type = "image/png", .sink = &label_sink}}};
    api_plan *plan = &asked->plan;
    plan->spec.outputs[0] = images[asked->image_type].output;
    plan->spec.format = &images[asked->image_type].format;
    plan->background = SKY;
    return api_draw(call, plan, asked);
}

bool api_route_drake(api_call *call) {
    io_field root;
    order asked = {0};
    return parse_form(call, &root) && read_order(call, root, &asked) &&
           (read_scene(call, &asked) || io_blame(io_member(&root, "scene"))) && draw(call, &asked);
}
