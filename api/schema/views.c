#include "schema/views.h"

#include <math.h>

#include "camera/framing.h"
#include "pool/pool.h"
#include "schema/color.h"
#include "schema/optional.h"
#include "schema/projection.h"

static const char *const view_keys[] = {"viewport", "camera", "background", NULL};
static const char *const stereo_keys[] = {"separation", "convergence", "layout", NULL};
static const char *const image_background_keys[] = {"image", NULL};
static const char *const viewport_origin_names[] = {"top_left", "bottom_left", NULL};
static const char *const stereo_layout_names[] = {"side_by_side", "anaglyph", NULL};

/* Room for a tile of a picture many times the largest frame. */
enum { MAX_VIEWPORT = 1 << 20 };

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

static bool make_room(io_context *context, size_t count, api_plan *plan) {
    plan->view_count = count;
    return io_count(context, count) && (plan->views = io_alloc(context, count, sizeof *plan->views));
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

static bool read_camera(const view_reader *reader, io_field field, fr_rect viewport, fr_camera *camera) {
    bool ok = fr_job_check(&field.context->job) && api_read_camera(field, reader->setting, viewport, camera) &&
              (!borrows_projection(reader, &field) ||
               api_read_projection(io_member(&reader->camera, "projection"), camera->orbit.view != FR_VIEW_NONE,
                                   &camera->projection));
    reader->plan->framed |= ok && fr_camera_frames_scene(camera);
    return ok;
}

static bool blame_camera(const view_reader *reader, io_field field) {
    bool in_projection = strstr(field.context->job.error.field, "/projection");
    return io_blame(in_projection && borrows_projection(reader, &field) ? reader->camera : field);
}

/* An absent camera is the request's. */
static bool read_view(const view_reader *reader, io_field field, fr_rect viewport, fr_view *view) {
    fr_camera camera;
    if (!field.json)
        field = reader->camera;
    if (!read_camera(reader, field, viewport, &camera))
        return false;
    warn_of_default_size(reader, &camera, viewport);
    return fr_camera_resolve(&field.context->job, &camera, &reader->plan->scene, viewport, view) ||
           blame_camera(reader, field);
}

static bool read_view_list(const view_reader *reader, io_field field) {
    api_plan *plan = reader->plan;
    size_t count;
    if (!io_read_array(field, &count))
        return false;
    if (count == 0)
        return io_invalid(field, "`views` is empty; give at least one view");
    plan->arrangement = API_VIEWS_IN_ORDER;
    if (!make_room(field.context, count, plan) ||
        !(plan->view_backgrounds = io_zeroed(field.context, count, sizeof *plan->view_backgrounds)))
        return io_blame(field);
    for (size_t i = 0; i < count; i++) {
        io_field item = io_item(&field, i);
        fr_rect viewport = reader->viewport;
        if (!io_require(item, "an object") || !io_read_object(item, view_keys) ||
            !read_viewport(reader, io_member(&item, "viewport"), &viewport) ||
            !api_read_background(reader->call, io_member(&item, "background"), &plan->view_backgrounds[i]) ||
            !read_view(reader, io_member(&item, "camera"), viewport, &plan->views[i]))
            return false;
    }
    return true;
}

static bool read_stereo(const view_reader *reader, io_field field) {
    api_plan *plan = reader->plan;
    io_field layout = io_member(&field, "layout");
    fr_stereo stereo = {0};
    int anaglyph = false;
    if (!io_read_object(field, stereo_keys) || !io_read_enum(layout, stereo_layout_names, &anaglyph) ||
        !api_read_optional(io_member(&field, "separation"), &stereo.separation) ||
        !api_read_optional(io_member(&field, "convergence"), &stereo.convergence))
        return false;
    if (anaglyph && (plan->spec.output_count > 1 || plan->spec.outputs[0] != API_OUTPUT_COLOR))
        return io_invalid(layout,
                          "an anaglyph mixes two pictures, so it has no output but `color`; use side_by_side");
    fr_rect left = reader->viewport;
    left.width /= anaglyph ? 1 : 2;
    if (left.width == 0)
        return io_invalid(field, "one column cannot hold two pictures side by side; raise `width`");
    plan->arrangement = anaglyph ? API_ANAGLYPH : API_VIEWS_IN_ORDER;
    fr_view between;
    if (!read_view(reader, reader->camera, left, &between))
        return false;
    if (!make_room(field.context, 2, plan) ||
        !fr_view_stereo(&field.context->job, &between, &stereo, plan->views))
        return io_blame(field);
    plan->views[1].viewport.x += reader->viewport.width - left.width;
    return true;
}

typedef struct frame_camera {
    const view_reader *reader;
    fr_camera camera;
    bool failed;
} frame_camera;

static bool resolve_frame(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch;
    frame_camera *frame = (frame_camera *)user + index;
    const api_plan *plan = frame->reader->plan;
    frame->failed =
        !fr_camera_resolve(job, &frame->camera, &plan->scene, frame->reader->viewport, &plan->views[index]);
    return !frame->failed;
}

/* Framing a large scene many times over is a batch of its own. */
static bool read_frames(const view_reader *reader, io_field field) {
    size_t count = reader->plan->spec.frame_count;
    frame_camera *frames =
        make_room(field.context, count, reader->plan) ? io_alloc(field.context, count, sizeof *frames) : NULL;
    if (!frames)
        return io_blame(field);
    for (size_t i = 0; i < count; i++) {
        io_field item = io_item(&field, i);
        frames[i] = (frame_camera){.reader = reader};
        if (!io_require(item, "a camera") || !read_camera(reader, item, reader->viewport, &frames[i].camera))
            return false;
    }
    warn_of_default_size(reader, &frames[0].camera, reader->viewport);
    bool ok = fr_parallel_batch(&field.context->job, count, resolve_frame, frames);
    for (size_t i = 0; !ok && i < count; i++)
        if (frames[i].failed)
            return blame_camera(reader, io_item(&field, i));
    return ok;
}

bool api_plan_turntable(io_context *context, const fr_camera *camera, fr_rect viewport, api_plan *plan) {
    plan->framed = fr_camera_frames_scene(camera);
    return make_room(context, plan->spec.frame_count, plan) &&
           fr_camera_turntable(&context->job, camera, &plan->scene, viewport, plan->view_count, plan->views);
}

bool api_read_views(api_call *call, io_field root, const api_camera_setting *setting, api_plan *plan) {
    view_reader reader = {call, setting, plan, io_member(&root, "camera"),
                          .viewport = {0, 0, plan->spec.width, plan->spec.height}};
    fr_camera camera;
    if (!io_read_enum(io_member(&root, "viewport_origin"), viewport_origin_names, &reader.from_bottom) ||
        !read_viewport(&reader, io_member(&root, "viewport"), &reader.viewport) ||
        !api_read_camera(reader.camera, setting, reader.viewport, &camera))
        return false;
    if (io_has(&root, "views"))
        return read_view_list(&reader, io_member(&root, "views"));
    if (io_has(&root, "stereo"))
        return read_stereo(&reader, io_member(&root, "stereo"));
    if (io_has(&root, "frames"))
        return read_frames(&reader, io_member(&root, "frames"));
    warn_of_default_size(&reader, &camera, reader.viewport);
    return api_plan_turntable(&call->context, &camera, reader.viewport, plan) || io_blame(reader.camera);
}
