#include "schema/camera.h"

#include "camera/pose.h"
#include "math/mat3.h"
#include "schema/model_camera.h"
#include "schema/optional.h"
#include "schema/pose.h"
#include "schema/projection.h"

static const char *const camera_keys[] = {
    "eye", "target", "up",         "heading",     "pitch",      "roll",  "orbit",      "vrp",
    "vpn", "vup",    "extrinsics", "view_matrix", "from_model", "moves", "projection", NULL};
static const char *const orbit_keys[] = {"azimuth", "elevation", "view",   "distance",
                                         "target",  "up",        "margin", NULL};
static const char *const extrinsics_keys[] = {"R", "rvec", "t", NULL};
/* In the order of fr_move_type. */
static const char *const move_keys[] = {"slide", "roll", "pitch", "yaw", NULL};
/* In the order of fr_named_view, from 1. */
static const char *const named_view_names[] = {"front",  "right",     "back",     "left", "top",
                                               "bottom", "isometric", "dimetric", NULL};
static const char *const up_axis_names[] = {"x", "y", "z", NULL};

/* The first of the NULL-ended keys that the object has, or NULL. */
static const char *first_present(const io_field *object, const char *const *keys) {
    while (*keys && !io_has(object, *keys))
        keys++;
    return *keys;
}

bool api_read_up(io_field field, fr_optional_vec3 *up) {
    if (!json_is_string(field.json))
        return api_read_optional_vec3(field, up);
    int axis = 0;
    if (!io_read_enum(field, up_axis_names, &axis))
        return false;
    *up = (fr_optional_vec3){true, {axis == 0, axis == 1, axis == 2}};
    return true;
}

static bool read_eye_pose(const io_field *object, fr_camera *camera) {
    const char *aim = first_present(object, (const char *const[]){"target", "up", NULL});
    const char *angle = first_present(object, (const char *const[]){"heading", "pitch", "roll", NULL});
    if (aim && angle)
        return io_invalid(io_member(object, angle),
                          "both `%s` and `%s` turn the camera; keep one of them, or put the angle in `moves`",
                          aim, angle);
    io_field eye = io_member(object, "eye");
    camera->pose = angle ? FR_POSE_ANGLES : FR_POSE_LOOK_AT;
    return io_require(eye, "the camera's position, or use `orbit`, which finds one") &&
           io_read_vec3(eye, &camera->eye) &&
           api_read_optional_vec3(io_member(object, "target"), &camera->target) &&
           api_read_up(io_member(object, "up"), &camera->up) &&
           io_read_number(io_member(object, "heading"), &camera->heading) &&
           io_read_number(io_member(object, "pitch"), &camera->pitch) &&
           io_read_number(io_member(object, "roll"), &camera->roll);
}

static bool read_named_view(io_field field, fr_named_view *view) {
    int index = -1;
    if (!io_read_enum(field, named_view_names, &index))
        return false;
    *view = (fr_named_view)(index + 1);
    return true;
}

bool api_read_orbit_fields(const io_field *object, fr_orbit *orbit) {
    return read_named_view(io_member(object, "view"), &orbit->view) &&
           api_read_optional(io_member(object, "azimuth"), &orbit->azimuth) &&
           api_read_optional(io_member(object, "elevation"), &orbit->elevation) &&
           api_read_optional(io_member(object, "distance"), &orbit->distance) &&
           api_read_optional_vec3(io_member(object, "target"), &orbit->target) &&
           api_read_up(io_member(object, "up"), &orbit->up) &&
           api_read_optional(io_member(object, "margin"), &orbit->margin);
}

static bool read_orbit(const io_field *object, fr_camera *camera) {
    io_field field = io_member(object, "orbit");
    camera->pose = FR_POSE_ORBIT;
    if (json_is_string(field.json))
        return read_named_view(field, &camera->orbit.view);
    return io_read_object(field, orbit_keys) && api_read_orbit_fields(&field, &camera->orbit);
}

static bool read_view_plane(const io_field *object, fr_camera *camera) {
    io_field vrp = io_member(object, "vrp");
    io_field vpn = io_member(object, "vpn");
    camera->pose = FR_POSE_VIEW_PLANE;
    return io_require(vrp, "the origin of the image plane") && io_read_vec3(vrp, &camera->vrp) &&
           io_require(vpn, "the image plane's normal, toward the eye") && io_read_vec3(vpn, &camera->vpn) &&
           api_read_up(io_member(object, "vup"), &camera->up);
}

/* [R t], with or without a last row. */
static bool read_extrinsic_matrix(io_field field, fr_camera *camera) {
    fr_mat4 matrix = {0};
    if (!api_read_affine(field, &matrix))
        return false;
    camera->rotation = fr_mat3_from_mat4(&matrix);
    camera->translation = fr_xyz(fr_mat4_column(&matrix, 3));
    return fr_check_rotation(&field.context->job, &camera->rotation, NULL) || io_blame(field);
}

static bool read_extrinsics(const io_field *object, fr_camera *camera) {
    io_field field = io_member(object, "extrinsics");
    io_field t = io_member(&field, "t");
    int form;
    camera->pose = FR_POSE_EXTRINSICS;
    if (json_is_array(field.json))
        return read_extrinsic_matrix(field, camera);
    return io_read_object(field, extrinsics_keys) &&
           io_read_choice(field, (const char *const[]){"R", "rvec", NULL}, &form) &&
           io_require(io_member(&field, form == 1 ? "rvec" : "R"),
                      "OpenCV's world-to-camera rotation, or `rvec`") &&
           io_require(t, "OpenCV's world-to-camera translation") &&
           api_read_opencv_vector(t, &camera->translation) &&
           api_read_rotation_vector(io_member(&field, "rvec"), &camera->rotation) &&
           io_read_mat3(io_member(&field, "R"), &camera->rotation);
}

static bool read_view_matrix(const io_field *object, fr_camera *camera) {
    camera->pose = FR_POSE_MATRIX;
    return api_read_affine(io_member(object, "view_matrix"), &camera->view_matrix);
}

static const struct {
    const char *keys[7];
    bool (*read)(const io_field *object, fr_camera *camera); /* NULL for the pose that needs the scene */
} poses[] = {{{"eye", "target", "up", "heading", "pitch", "roll"}, read_eye_pose},
             {{"orbit"}, read_orbit},
             {{"vrp", "vpn", "vup"}, read_view_plane},
             {{"extrinsics"}, read_extrinsics},
             {{"view_matrix"}, read_view_matrix},
             {{"from_model"}, NULL}};

static bool read_pose(const io_field *object, fr_camera *camera) {
    const char *found = NULL;
    size_t pose = 0;
    for (size_t i = 0; i < FR_COUNT(poses); i++) {
        const char *key = first_present(object, poses[i].keys);
        if (key && found)
            return io_invalid(io_member(object, key),
                              "`%s` and `%s` belong to two different poses; keep one of them%s", found, key,
                              strcmp(key, "orbit") == 0 ? " (an orbit has a `target` and an `up` of its own)"
                                                        : "");
        if (key) {
            found = key;
            pose = i;
        }
    }
    return !found || !poses[pose].read || poses[pose].read(object, camera);
}

static void warn_of_stretching(io_context *context, const io_model_camera *source, fr_rect viewport) {
    double aspect = source->orthographic ? fabs(source->half_width / source->half_height) : source->aspect;
    if (aspect > 0 && fabs(aspect * viewport.height / viewport.width - 1) > 0.01)
        io_warn(
            context,
            "the model's camera is %.4g times as wide as high, so its picture is stretched to %d by %d; use a "
            "width of %.0f, or give a projection",
            aspect, viewport.width, viewport.height, aspect * viewport.height);
}

static bool read_from_model(const io_field *object, const api_camera_setting *setting, fr_rect viewport,
                            fr_camera *camera) {
    io_field field = io_member(object, "from_model");
    int64_t index = 0;
    if (!field.json)
        return true;
    if (!setting->model || setting->model->camera_count == 0)
        return io_invalid(field, "%s; give a pose such as `eye` or `orbit` instead",
                          setting->model ? "the scene's first glTF model has no camera"
                                         : "the scene has no glTF model to take a camera from");
    if (!io_read_integer(field, 0, (int64_t)setting->model->camera_count - 1, &index))
        return false;
    const io_model_camera *source = &setting->model->cameras[index];
    if (!io_has(object, "projection"))
        warn_of_stretching(field.context, source, viewport);
    return api_camera_from_model(field.context, source, &setting->world_from_model, camera) || io_blame(field);
}

static bool read_move(io_field field, fr_move *move) {
    int type;
    if (!io_read_object(field, move_keys) || !io_read_choice(field, move_keys, &type))
        return false;
    if (type < 0)
        return io_invalid(field, "the move is empty; give one of slide, roll, pitch, yaw");
    io_field amount = io_member(&field, move_keys[type]);
    *move = (fr_move){.type = (fr_move_type)type};
    return type == FR_MOVE_SLIDE ? io_read_vec3(amount, &move->slide) : io_read_number(amount, &move->angle);
}

static bool read_moves(io_field field, fr_camera *camera) {
    if (!io_read_array(field, &camera->move_count))
        return false;
    if (camera->move_count == 0)
        return true;
    fr_move *moves = io_alloc(field.context, camera->move_count, sizeof *moves);
    camera->moves = moves;
    for (size_t i = 0; moves && i < camera->move_count; i++)
        if (!fr_job_check_at(&field.context->job, i + 1) || !read_move(io_item(&field, i), &moves[i]))
            return false;
    return moves != NULL;
}

bool api_read_camera(io_field field, const api_camera_setting *setting, fr_rect viewport, fr_camera *camera) {
    *camera = (fr_camera){.z_up = setting->z_up};
    return io_read_object(field, camera_keys) && read_pose(&field, camera) &&
           read_from_model(&field, setting, viewport, camera) &&
           read_moves(io_member(&field, "moves"), camera) &&
           api_read_projection(io_member(&field, "projection"), camera->orbit.view != FR_VIEW_NONE,
                               &camera->projection);
}
