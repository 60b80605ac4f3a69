/* POST /v1/warp: a picture through a homography. */
#include "drawing/frames.h"
#include "math/mat3.h"
#include "photo/calibration.h"
#include "routes/routes.h"
#include "schema/body.h"
#include "schema/color.h"
#include "schema/output_spec.h"
#include "schema/pairs.h"

static const char *const warp_request_keys[] = {
    "image",        "width",    "height", "filter",  "background", "format", "compression",
    "quality",      "lossless", "matrix", "from",    "to",         "quad",   "homography",
    "plane_window", "upright",  "crop",   "$schema", NULL};

/* In the order of fr_filter. */
static const char *const warp_filter_names[] = {"linear", "nearest", NULL};

typedef struct warp {
    api_sources *sources;
    const fr_image *source;
    api_output_spec spec;
    fr_mat3 matrix;
    fr_warp_options options;
} warp;

static bool read_invertible(io_field field, fr_mat3 *matrix, fr_mat3 *inverse) {
    return io_read_mat3(field, matrix) &&
           (fr_mat3_invert(matrix, inverse) || io_invalid(field,
                                                          "%s is singular, so it flattens the picture to a "
                                                          "line or a point; give an invertible 3x3 matrix",
                                                          io_field_name(field).text));
}

static bool read_matrix(const io_field *root, warp *w) {
    fr_mat3 inverse;
    return read_invertible(io_member(root, "matrix"), &w->matrix, &inverse);
}

/* The points that the user chose are real, so they say which side of the horizon is. */
static bool fit(io_context *context, api_pixels from, api_pixels to, warp *w) {
    fr_homography homography;
    if (!api_fit_homography(context, FR_HOMOGRAPHY_PROJECTIVE, from, to, &homography))
        return false;
    w->matrix = homography.matrix;
    w->options.front = (fr_optional_vec2){true, from.points[0]};
    size_t positive = 0;
    for (size_t i = 0; i < from.count; i++)
        positive += fr_mat3_apply(&w->matrix, (fr_vec3){from.points[i].x, from.points[i].y, 1}).z > 0;
    return positive == 0 || positive == from.count ||
           fr_fail(&context->job, FR_INVALID_VALUE, "/to",
                   "the map folds the picture through its horizon; list the points in the same order round the "
                   "shape");
}

static bool read_pairs(const io_field *root, warp *w) {
    api_pixels from;
    api_pixels to;
    return api_read_pairs(root, &from, &to) && fit(root->context, from, to, w);
}

/* Goes on from a map onto a plane, so that the rectangle between two of its points fills the result. */
static void show_rectangle(warp *w, fr_vec2 top_left, fr_vec2 bottom_right) {
    double x = w->spec.width / (bottom_right.x - top_left.x);
    double y = w->spec.height / (bottom_right.y - top_left.y);
    fr_mat3 result_from_plane = {{{x, 0, -0.5 - x * top_left.x}, {0, y, -0.5 - y * top_left.y}, {0, 0, 1}}};
    w->matrix = fr_mat3_multiply(&result_from_plane, &w->matrix);
}

static bool read_quad(const io_field *root, warp *w) {
    static const fr_vec2 square[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    io_field field = io_member(root, "quad");
    api_pixels quad;
    if (!api_read_pixels(field, &quad))
        return false;
    if (quad.count != 4)
        return io_expected(field, "four corners [x, y], clockwise from the top left");
    if (!fit(root->context, quad, (api_pixels){square, 4}, w))
        return root->context->job.error.code == FR_INVALID_VALUE &&
               io_invalid(field, "the corners are repeated, collinear, or not those of a convex shape in "
                                 "order; give them clockwise from the top left");
    show_rectangle(w, square[0], square[2]);
    return true;
}

/* An origin that the photograph shows is in front of the camera. Another may be behind, as a vehicle's is. */
static bool read_plane(const io_field *root, warp *w) {
    io_field window_field = io_member(root, "plane_window");
    fr_mat3 source_from_plane;
    double window[4] = {0};
    if (!read_invertible(io_member(root, "homography"), &w->matrix, &source_from_plane) ||
        !io_require(window_field, "[x_min, y_min, x_max, y_max], the part of the plane to show") ||
        !io_read_numbers(window_field, 4, window))
        return false;
    if (!(window[0] < window[2] && window[1] < window[3]))
        return io_invalid(
            window_field,
            "the window is empty; give [x_min, y_min, x_max, y_max], each maximum above its minimum");
    show_rectangle(w, (fr_vec2){window[0], window[3]}, (fr_vec2){window[2], window[1]});
    fr_vec2 origin = fr_homography_apply(&source_from_plane, (fr_vec2){0, 0});
    bool shown =
        origin.x >= -1 && origin.x <= w->source->width && origin.y >= -1 && origin.y <= w->source->height;
    w->options.front = (fr_optional_vec2){shown, origin};
    return true;
}

/* Of a calibration's reply it takes K and R, and lets the other keys be. */
static bool read_calibration(io_field field, fr_camera *camera) {
    io_field lens = io_member(&field, "K");
    io_field rotation = io_member(&field, "R");
    fr_mat3 k;
    fr_mat3 inverse;
    if (!json_is_object(field.json))
        return io_expected(field, "true, or the reply of /v1/calibrate");
    if (!io_require(lens, "that of a calibration") || !read_invertible(lens, &k, &inverse) ||
        !io_require(rotation, "that of a calibration") ||
        !read_invertible(rotation, &camera->rotation, &inverse))
        return false;
    camera->projection.intrinsics = (fr_intrinsics){k.m[0][0], k.m[1][1], k.m[0][2], k.m[1][2], k.m[0][1]};
    return true;
}

/* A wall that is seen from straight below fixes no lens, but its verticals come out vertical with any. */
static bool solve_with_any_lens(io_context *context, api_calibration *c) {
    if (api_calibration_solve(context, c))
        return true;
    if (strcmp(context->job.error.field, "/focal_length") != 0)
        return false;
    io_clear_error(context);
    io_warn(context,
            "the photograph does not fix its focal length, so an ordinary one was taken, and heights may "
            "come out stretched; give `upright` a calibration that was made with focal_length");
    c->marks.focal_length = (fr_optional){true, FR_MAX(c->marks.width, c->marks.height)};
    return api_calibration_solve(context, c);
}

static bool calibrate_source(const io_field *root, const warp *w, fr_camera *camera) {
    io_context *context = root->context;
    io_bytes source = {0};
    io_photograph photograph;
    api_calibration c = {0};
    if (!io_read_string(io_member(root, "image"), &source) ||
        !api_source_photograph(context, w->sources, source, &photograph))
        return false;
    photograph.image = w->source;
    if (!api_calibration_open(context, photograph, false, &c) || !solve_with_any_lens(context, &c))
        return context->job.error.code == FR_INVALID_VALUE &&
               io_invalid(io_member(root, "upright"), "%s for /v1/calibrate, and give its reply here",
                          context->job.error.message);
    *camera = fr_photo_calibration(c.solution)->camera;
    return true;
}

static bool read_upright(const io_field *root, warp *w) {
    io_field field = io_member(root, "upright");
    fr_camera camera = {0};
    bool crop = false;
    if (!io_read_bool(io_member(root, "crop"), &crop) ||
        !(json_is_true(field.json) ? calibrate_source(root, w, &camera) : read_calibration(field, &camera)))
        return false;
    return fr_upright(&root->context->job, &camera, w->source, &(fr_image){w->spec.width, w->spec.height, NULL},
                      crop ? FR_UPRIGHT_CROP : FR_UPRIGHT_WHOLE, &w->matrix) ||
           io_blame(field);
}

static bool read_map(const io_field *root, warp *w) {
    static const char *const forms[] = {"matrix", "from", "quad", "homography", "upright", NULL};
    static bool (*const readers[])(const io_field *, warp *) = {read_matrix, read_pairs, read_quad, read_plane,
                                                                read_upright};
    int form;
    if (!io_read_choice(*root, forms, &form))
        return false;
    if (io_has(root, "to") &&
        !io_require(io_member(root, "from"), "the points that go to `to`, or leave that out"))
        return false;
    if (io_has(root, "plane_window") &&
        !io_require(io_member(root, "homography"), "the one from /v1/calibrate, or leave `plane_window` out"))
        return false;
    if (io_has(root, "crop") && !io_require(io_member(root, "upright"), "true, or leave `crop` out"))
        return false;
    if (form < 0)
        return io_invalid(io_member(root, "matrix"),
                          "the request has no map; give `matrix`, `from` and `to`, `quad`, `upright`, or "
                          "`homography` and `plane_window`");
    return readers[form](root, w);
}

static bool read_image(api_call *call, const io_field *root, warp *w) {
    io_field field = io_member(root, "image");
    io_bytes source = {0};
    if (!io_require(field, "an asset id, a data: URI or the file name of a part") ||
        !io_read_string(field, &source))
        return false;
    w->source = api_source_image(&call->context, &call->sources, source);
    return w->source || io_blame(field);
}

/* Whether the map takes all of one picture past the same edge of the other. */
static bool lands_outside(const fr_mat3 *map, const fr_image *from, const fr_image *to) {
    unsigned passed = 15;
    int positive = 0;
    for (int corner = 0; corner < 4; corner++) {
        fr_vec3 point = fr_mat3_apply(
            map, (fr_vec3){(corner & 1 ? from->width : 0) - 0.5, (corner & 2 ? from->height : 0) - 0.5, 1});
        double x = point.x / point.z + 0.5;
        double y = point.y / point.z + 0.5;
        passed &=
            (x <= 0 ? 1U : 0) | (x >= to->width ? 2U : 0) | (y <= 0 ? 4U : 0) | (y >= to->height ? 8U : 0);
        positive += point.z > 0;
    }
    return passed && positive % 4 == 0;
}

static void warn_of_a_miss(io_context *context, const warp *w) {
    fr_image result = {w->spec.width, w->spec.height, NULL};
    fr_mat3 inverse;
    if (lands_outside(&w->matrix, w->source, &result) ||
        (fr_mat3_invert(&w->matrix, &inverse) && lands_outside(&inverse, &result, w->source)))
        io_warn(
            context,
            "nothing is in view: the map takes the %d x %d image outside the result; check that it goes from "
            "the image's pixels, and not to them",
            w->source->width, w->source->height);
}

static bool paint(fr_job *job, fr_arena *scratch, void *user, size_t frame, const fr_target *canvas) {
    (void)scratch, (void)frame;
    const warp *w = user;
    return fr_warp(job, w->source, &w->matrix, &w->options,
                   &(fr_image){canvas->width, canvas->height, canvas->arrays[FR_OUTPUT_COLOR]});
}

bool api_route_warp(api_call *call) {
    io_field root;
    warp w = {.sources = &call->sources};
    int filter = FR_FILTER_LINEAR;
    if (!api_parse_request(call, &root) || !io_read_object(root, warp_request_keys) ||
        !io_read_enum(io_member(&root, "filter"), warp_filter_names, &filter) ||
        !api_read_color_bytes(io_member(&root, "background"), w.options.background) ||
        !read_image(call, &root, &w) ||
        !api_read_output_spec_of_size(call, root, w.source->width, w.source->height, &w.spec) ||
        !read_map(&root, &w))
        return false;
    w.options.filter = filter;
    warn_of_a_miss(&call->context, &w);
    api_end_stage(call, API_STAGE_PARSE);
    return api_run_frames(call, &w.spec, (api_painter){.paint = paint, .user = &w}, NULL);
}
