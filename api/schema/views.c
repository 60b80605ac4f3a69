#include "schema/views.h"

#include <math.h>

#include "io/json/parse.h"
#include "schema/color.h"
#include "schema/lens.h"
#include "schema/optional.h"
#include "schema/projection.h"

static const char *const view_keys[] = {"viewport", "camera", "background", NULL};
static const char *const stereo_keys[] = {"separation", "convergence", "layout", NULL};
static const char *const image_background_keys[] = {"image", NULL};
static const char *const viewport_origin_names[] = {"top_left", "bottom_left", NULL};
static const char *const stereo_layout_names[] = {"side_by_side", "anaglyph", NULL};

/* Room for a tile of a picture many times the largest frame. */
enum { MAX_VIEWPORT = 1 << 20 };
/* More than the tree of one camera takes. */
enum { CAMERA_BYTES = 64 << 10 };

typedef struct view_reader {
    api_call *call;
    const api_camera_setting *setting;
    api_plan *plan;
    io_field camera;  /* the request's own */
    fr_rect viewport; /* likewise, from the top */
    int from_bottom;
} view_reader;

bool api_read_background(api_call *call, io_field field, api_background *background) {
    background->given = field.json != NULL;
    if (!json_is_object(field.json))
        return api_read_color_bytes(field, background->color);
    io_field image = io_member(&field, "image");
    io_bytes source = {0};
    if (!io_read_object(field, image_background_keys) ||
        !io_require(image, "an asset id, a data: URI or the file name of a part") ||
        !io_read_string(image, &source))
        return false;
    background->image = api_source_image(field.context, &call->sources, source);
    return background->image || io_blame(image);
}

static bool read_viewport(const view_reader *reader, io_field field, fr_rect *viewport) {
    double numbers[4];
    if (!field.json || !io_read_numbers(field, 4, numbers))
        return !field.json;
    if (!io_read_int(io_item(&field, 0), -MAX_VIEWPORT, MAX_VIEWPORT, &viewport->x) ||
        !io_read_int(io_item(&field, 1), -MAX_VIEWPORT, MAX_VIEWPORT, &viewport->y) ||
        !io_read_int(io_item(&field, 2), 1, MAX_VIEWPORT, &viewport->width) ||
        !io_read_int(io_item(&field, 3), 1, MAX_VIEWPORT, &viewport->height))
        return false;
    if (reader->from_bottom)
        viewport->y = reader->plan->spec.height - viewport->y - viewport->height;
    return true;
}

static api_shot *make_shots(io_context *context, size_t count, api_plan *plan) {
    api_shot *shots = io_count(context, count) ? io_alloc(context, count, sizeof *shots) : NULL;
    plan->shots = shots;
    plan->shot_count = count;
    return shots;
}

static bool borrows_projection(const view_reader *reader, const io_field *camera) {
    return !io_has(camera, "projection") && !io_has(camera, "from_model") &&
           io_has(&reader->camera, "projection");
}

/* K is never rescaled, and a principal point is nearly always close to the middle of its picture. */
static void warn_of_default_size(const view_reader *reader, const fr_camera *camera, fr_rect viewport) {
    const io_field *root = reader->camera.parent;
    const api_output_spec *spec = &reader->plan->spec;
    if (camera->projection.type != FR_PROJECTION_INTRINSICS || viewport.width != spec->width ||
        viewport.height != spec->height)
        return;
    double width = 2 * camera->projection.intrinsics.cx + 1;
    double height = 2 * camera->projection.intrinsics.cy + 1;
    if (width > 1 && height > 1 &&
        ((!io_has(root, "width") && fabs(width / viewport.width - 1) > 0.05) ||
         (!io_has(root, "height") && fabs(height / viewport.height - 1) > 0.05)))
        io_warn(root->context,
                "the picture is %d x %d by default, but the principal point of `K` suggests %.0f x %.0f; "
                "set `width` and `height` to the size that `K` was made for",
                viewport.width, viewport.height, width, height);
}

/* An absent camera is the request's. */
static bool read_shot(const view_reader *reader, io_field field, fr_rect viewport, api_shot *shot) {
    if (!field.json)
        field = reader->camera;
    fr_camera *camera = &shot->camera;
    shot->viewport = viewport;
    shot->pointer = shot->projection_pointer = io_field_pointer(field);
    if (!shot->pointer || !fr_job_check(&field.context->job) ||
        !api_read_camera(field, reader->setting, viewport, camera))
        return false;
    if (!borrows_projection(reader, &field))
        return api_read_lens(io_member(&field, "projection"), &camera->projection, &shot->lens);
    shot->projection_pointer = "/camera";
    io_field borrowed = io_member(&reader->camera, "projection");
    return api_read_projection(borrowed, camera->orbit.view != FR_VIEW_NONE, &camera->projection) &&
           api_read_lens(borrowed, &camera->projection, &shot->lens);
}

/* The request's own camera, as the plan's only shot. */
static bool read_lone_shot(const view_reader *reader, fr_rect viewport) {
    api_shot *shot = make_shots(reader->camera.context, 1, reader->plan);
    return shot ? read_shot(reader, reader->camera, viewport, shot) : io_blame(reader->camera);
}

static bool read_view_list(const view_reader *reader, io_field field) {
    api_plan *plan = reader->plan;
    size_t count;
    if (!io_read_array(field, &count))
        return false;
    if (count == 0)
        return io_invalid(field, "`views` is empty; give at least one view");
    plan->arrangement = API_VIEWS_IN_ORDER;
    api_shot *shots = make_shots(field.context, count, plan);
    if (!shots || !(plan->view_backgrounds = io_zeroed(field.context, count, sizeof *plan->view_backgrounds)))
        return io_blame(field);
    for (size_t i = 0; i < count; i++) {
        io_field item = io_item(&field, i);
        fr_rect viewport = reader->viewport;
        if (!io_require(item, "an object") || !io_read_object(item, view_keys) ||
            !read_viewport(reader, io_member(&item, "viewport"), &viewport) ||
            !api_read_background(reader->call, io_member(&item, "background"), &plan->view_backgrounds[i]) ||
            !read_shot(reader, io_member(&item, "camera"), viewport, &shots[i]))
            return false;
    }
    return true;
}

static bool read_stereo(const view_reader *reader, io_field field) {
    api_plan *plan = reader->plan;
    io_field layout = io_member(&field, "layout");
    int anaglyph = false;
    if (!io_read_object(field, stereo_keys) || !io_read_enum(layout, stereo_layout_names, &anaglyph) ||
        !api_read_optional(io_member(&field, "separation"), &plan->stereo.separation) ||
        !api_read_optional(io_member(&field, "convergence"), &plan->stereo.convergence))
        return false;
    if (anaglyph && (plan->spec.output_count > 1 || plan->spec.outputs[0] != FR_OUTPUT_COLOR))
        return io_invalid(layout,
                          "an anaglyph mixes two pictures, so it has no output but `color`; use side_by_side");
    fr_rect left = reader->viewport;
    left.width /= anaglyph ? 1 : 2;
    if (left.width == 0)
        return io_invalid(field, "one column cannot hold two pictures side by side; raise `width`");
    plan->arrangement = anaglyph ? API_ANAGLYPH : API_SIDE_BY_SIDE;
    plan->right_eye_shift = reader->viewport.width - left.width;
    return read_lone_shot(reader, left);
}

static bool read_frames(const view_reader *reader, io_field field) {
    size_t count = reader->plan->spec.frame_count;
    api_shot *shots = make_shots(field.context, count, reader->plan);
    if (!shots)
        return io_blame(field);
    fr_arena scratch = {.budget = field.context->job.budget};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        io_field item = io_item(&field, i);
        ok = io_parse_frame(&scratch, &item) && io_require(item, "a camera") &&
             read_shot(reader, item, reader->viewport, &shots[i]);
        fr_arena_reset(&scratch, CAMERA_BYTES);
    }
    fr_arena_free(&scratch);
    return ok;
}

bool api_plan_camera(io_context *context, const fr_camera *camera, const char *pointer, api_plan *plan) {
    api_shot *shot = make_shots(context, 1, plan);
    if (shot)
        *shot = (api_shot){*camera,
                           {0, 0, plan->spec.width, plan->spec.height},
                           .pointer = pointer,
                           .projection_pointer = pointer};
    return shot != NULL;
}

/* They count what one camera sees. */
static bool check_object_outputs(const io_field *root, const api_output_spec *spec) {
    const char *layout = io_has(root, "views") ? "views" : io_has(root, "stereo") ? "stereo" : NULL;
    for (size_t i = 0; layout && i < spec->output_count; i++)
        if (fr_output_kinds[spec->outputs[i]].extent != FR_EACH_PIXEL)
            return io_invalid(
                io_member(root, layout),
                "`%s` is for one camera a frame, so it does not go with `%s`; put the cameras in `frames`",
                fr_output_names[spec->outputs[i]], layout);
    return true;
}

static bool read_shots(const view_reader *reader, const io_field *root) {
    if (!check_object_outputs(root, &reader->plan->spec))
        return false;
    if (!io_has(root, "views") && !io_has(root, "frames"))
        return io_has(root, "stereo") ? read_stereo(reader, io_member(root, "stereo"))
                                      : read_lone_shot(reader, reader->viewport);
    fr_camera checked; /* even if no shot takes it */
    return api_read_camera(reader->camera, reader->setting, reader->viewport, &checked) &&
           (io_has(root, "views") ? read_view_list(reader, io_member(root, "views"))
                                  : read_frames(reader, io_member(root, "frames")));
}

bool api_read_views(api_call *call, io_field root, const api_camera_setting *setting, api_plan *plan) {
    view_reader reader = {call, setting, plan, io_member(&root, "camera"),
                          .viewport = {0, 0, plan->spec.width, plan->spec.height}};
    if (!io_read_enum(io_member(&root, "viewport_origin"), viewport_origin_names, &reader.from_bottom) ||
        !read_viewport(&reader, io_member(&root, "viewport"), &reader.viewport) || !read_shots(&reader, &root))
        return false;
    for (size_t i = 0; i < (plan->spec.batch ? 1 : plan->shot_count); i++)
        warn_of_default_size(&reader, &plan->shots[i].camera, plan->shots[i].viewport);
    return true;
}
