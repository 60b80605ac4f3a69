#include "camera/pose.h"

#include "base/job.h"
#include "camera/optional.h"
#include "math/elementary.h"
#include "math/mat3.h"

static const fr_vec3 X_AXIS = {1, 0, 0};
static const fr_vec3 Y_AXIS = {0, 1, 0};
static const fr_vec3 Z_AXIS = {0, 0, 1};

/* The sine of the smallest angle at which two directions still fix a third. */
static const double PARALLEL = 1e-9;

/* No eye farther from the origin than this counts as near it, however large the scene. */
static const double NEAR_ORIGIN = 20;
/* In pixels. A small picture hides a shift that its depths and positions would still show. */
static const double LEAST_FOCAL_LENGTH = 500;

fr_mat4 fr_view_from_axes(fr_vec3 eye, fr_vec3 u, fr_vec3 n) {
    fr_mat3 axes = fr_mat3_from_rows(u, fr_cross(n, u), n);
    return fr_mat4_from_mat3(&axes, fr_scale(fr_mat3_apply(&axes, eye), -1));
}

/* Turns one of the camera's axes toward another. */
static void turn(fr_mat4 *view_from_world, int from, int toward, double angle) {
    double cosine = fr_cos(angle);
    double sine = fr_sin(angle);
    for (int column = 0; column < 4; column++) {
        double a = view_from_world->m[from][column];
        double b = view_from_world->m[toward][column];
        view_from_world->m[from][column] = a * cosine + b * sine;
        view_from_world->m[toward][column] = b * cosine - a * sine;
    }
}

void fr_pose_slide(fr_pose *pose, fr_vec3 offset) {
    pose->view_from_world.m[0][3] -= offset.x;
    pose->view_from_world.m[1][3] -= offset.y;
    pose->view_from_world.m[2][3] -= offset.z;
    pose->target_distance.value += offset.z;
}

void fr_pose_move(fr_pose *pose, const fr_move *move) {
    if (move->type == FR_MOVE_SLIDE) {
        fr_pose_slide(pose, move->slide);
        return;
    }
    int from = move->type == FR_MOVE_ROLL ? 0 : move->type == FR_MOVE_PITCH ? 1 : 2;
    turn(&pose->view_from_world, from, (from + 1) % 3, move->angle);
}

fr_mat4 fr_swap_opencv_axes(const fr_mat4 *matrix) {
    fr_mat4 flip = fr_mat4_scaling((fr_vec3){1, -1, -1});
    return fr_mat4_multiply(&flip, matrix);
}

/* Looks along -n. Straight down and straight up, the default gives the pictures of the top and bottom views. */
static bool look_along(fr_job *job, fr_vec3 eye, fr_vec3 n, fr_optional_vec3 up, const char *up_field,
                       fr_pose *pose) {
    pose->up = fr_unit(fr_given_vec3_or(up, Y_AXIS));
    fr_vec3 u = fr_cross(pose->up, n);
    if (!(fr_length(u) > PARALLEL)) {
        if (up.given)
            return fr_fail(job, FR_INVALID_VALUE, up_field,
                           "%s is zero or lies along the view, so it does not say which way is up; give a "
                           "direction across the view, or leave it out",
                           up_field + 1);
        u = X_AXIS;
    }
    pose->view_from_world = fr_view_from_axes(eye, fr_unit(fr_sub(u, fr_scale(n, fr_dot(u, n)))), n);
    return true;
}

static bool look_at(fr_job *job, const fr_camera *camera, fr_pose *pose) {
    fr_vec3 back = camera->target.given ? fr_sub(camera->eye, camera->target.value) : Z_AXIS;
    if (fr_length(back) == 0)
        return fr_fail(job, FR_INVALID_VALUE, "/target",
                       "the target is at the eye, so there is no direction to look in; move one of them");
    pose->target = camera->target;
    pose->target_distance = (fr_optional){camera->target.given, fr_length(back)};
    return look_along(job, camera->eye, fr_unit(back), camera->up, "/up", pose);
}

static bool view_plane(fr_job *job, const fr_camera *camera, fr_pose *pose) {
    if (camera->projection.type != FR_PROJECTION_WINDOW)
        return fr_fail(job, FR_INVALID_VALUE, "/projection",
                       "vrp and vpn place an image plane, and only a focal length places the eye; add a "
                       "projection of the type \"window\", or give eye and target instead");
    if (fr_length(camera->vpn) == 0)
        return fr_fail(job, FR_INVALID_VALUE, "/vpn",
                       "vpn is zero; give the direction from the image plane toward the eye");
    double focal_length = camera->projection.focal_length;
    fr_vec3 n = fr_unit(camera->vpn);
    pose->target = (fr_optional_vec3){true, camera->vrp};
    pose->target_distance = (fr_optional){true, focal_length};
    return look_along(job, fr_add(camera->vrp, fr_scale(n, focal_length)), n, camera->up, "/vup", pose);
}

static void by_angles(const fr_camera *camera, fr_pose *pose) {
    pose->up = Y_AXIS;
    pose->view_from_world = fr_view_from_axes(camera->eye, X_AXIS, Z_AXIS);
    fr_pose_move(pose, &(fr_move){FR_MOVE_YAW, .angle = camera->heading});
    fr_pose_move(pose, &(fr_move){FR_MOVE_PITCH, .angle = camera->pitch});
    fr_pose_move(pose, &(fr_move){FR_MOVE_ROLL, .angle = camera->roll});
}

bool fr_check_rotation(fr_job *job, const fr_mat3 *rotation, const char *field) {
    double error = fr_mat3_orthonormal_error(rotation);
    if (error > FR_ROTATION_TOLERANCE)
        return fr_fail(job, FR_INVALID_VALUE, field,
                       "R is not a rotation: its rows are %.2g off being unit and perpendicular; give at least "
                       "three decimals, and take out any scale or K",
                       error);
    if (fr_mat3_determinant(rotation) < 0)
        return fr_fail(job, FR_INVALID_VALUE, field,
                       "R is a mirror, not a rotation: its determinant is -1; negate the row of the axis that "
                       "runs the wrong way (OpenCV has x right, y down and z forward)");
    return true;
}

static fr_mat4 view_from_extrinsics(const fr_mat3 *rotation, fr_vec3 translation) {
    fr_mat4 opencv_from_world = fr_mat4_from_mat3(rotation, translation);
    return fr_swap_opencv_axes(&opencv_from_world);
}

static bool extrinsics(fr_job *job, const fr_camera *camera, fr_pose *pose) {
    if (!fr_check_rotation(job, &camera->rotation, "/extrinsics/R"))
        return false;
    fr_mat3 rotation = fr_mat3_nearest_rotation(&camera->rotation);
    pose->view_from_world = view_from_extrinsics(&rotation, camera->translation);
    return true;
}

/* Mending R turns the world about its origin, so the shift grows with the distance from there. It is measured
 * where it shows most: at the nearest point of the sphere round the scene, or just before an eye within it. */
void fr_pose_keep_rounding(const fr_camera *camera, const fr_subject *subject, const fr_frustum *frustum,
                           fr_rect viewport, fr_pose *pose) {
    if (camera->pose != FR_POSE_EXTRINSICS)
        return;
    fr_mat4 given = view_from_extrinsics(&camera->rotation, camera->translation);
    fr_mat4 world_from_view;
    if (!fr_mat4_invert(&given, &world_from_view))
        return;
    fr_vec3 eye = fr_xyz(fr_mat4_column(&world_from_view, 3));
    fr_vec3 nearest = eye;
    double distance = 1;
    double near_origin = NEAR_ORIGIN;
    if (subject->scene) {
        fr_vec3 sight = fr_sub(subject->center, eye);
        double gap = fr_length(sight) - subject->size / 2;
        if (gap > 0)
            nearest = fr_add(eye, fr_scale(fr_unit(sight), gap));
        distance = fmax(gap, fmin(subject->size / 10, 1));
        near_origin = fmin(near_origin, 4 * fmax(fr_length(sight), subject->size / 2));
    }
    fr_vec3 shift = fr_sub(fr_mat4_point(&given, nearest), fr_mat4_point(&pose->view_from_world, nearest));
    double pixels_per_unit = fr_length(fr_xyz(fr_frustum_sides(frustum, 0).x)) * viewport.width / 2 /
                             (frustum->parallel ? 1 : distance);
    if (fr_length(eye) > near_origin &&
        fr_length(shift) * fmax(pixels_per_unit, LEAST_FOCAL_LENGTH / distance) > 0.25)
        pose->view_from_world = given;
}

static bool from_matrix(fr_job *job, const fr_mat4 *matrix, fr_pose *pose) {
    fr_mat4 inverse;
    pose->view_from_world = *matrix;
    if (!fr_mat4_make_affine(&pose->view_from_world))
        return fr_fail(
            job, FR_INVALID_VALUE, "/view_matrix",
            "the last row of view_matrix is not 0, 0, 0, 1; a matrix is a list of rows, so transpose "
            "one that OpenGL or three.js stores by columns");
    if (!fr_mat4_invert(&pose->view_from_world, &inverse))
        return fr_fail(job, FR_INVALID_VALUE, "/view_matrix",
                       "view_matrix is singular, so it flattens the world; give an invertible world-to-camera "
                       "matrix");
    return true;
}

static bool check_orbit(fr_job *job, const fr_orbit *orbit) {
    if (orbit->view > FR_VIEW_DIMETRIC)
        return fr_fail(job, FR_INVALID_VALUE, "/orbit/view", "the view is unknown; use an fr_named_view");
    if (orbit->up.given && fr_length(orbit->up.value) == 0)
        return fr_fail(job, FR_INVALID_VALUE, "/orbit/up",
                       "up is zero; give a direction, or \"x\", \"y\" or \"z\"");
    if (!fr_positive_if_given(orbit->distance))
        return fr_fail(job, FR_INVALID_VALUE, "/orbit/distance",
                       "the distance is %g; make it more than 0, or leave it out to fit the scene",
                       orbit->distance.value);
    if (orbit->margin.given && !(orbit->margin.value >= 0 && orbit->margin.value < 0.5))
        return fr_fail(
            job, FR_INVALID_VALUE, "/orbit/margin",
            "the margin is %g; it is the share of the frame left free at each side, so give at least "
            "0 and less than 0.5",
            orbit->margin.value);
    return true;
}

static bool in_orbit(fr_job *job, const fr_orbit *orbit, fr_named_view default_view, fr_vec3 center,
                     fr_pose *pose) {
    static const struct {
        double azimuth, elevation;
    } views[] = {
        [FR_VIEW_NONE] = {30, 20},    [FR_VIEW_FRONT] = {0, 0},
        [FR_VIEW_RIGHT] = {90, 0},    [FR_VIEW_BACK] = {180, 0},
        [FR_VIEW_LEFT] = {-90, 0},    [FR_VIEW_TOP] = {0, 90},
        [FR_VIEW_BOTTOM] = {0, -90},  [FR_VIEW_ISOMETRIC] = {45, 35.264389682754654}, /* atan(1/sqrt 2) */
        [FR_VIEW_DIMETRIC] = {45, 30}};
    if (!check_orbit(job, orbit))
        return false;
    fr_named_view view = orbit->view ? orbit->view : default_view;
    fr_vec3 up = fr_unit(fr_given_vec3_or(orbit->up, pose->up));
    fr_vec3 front = fr_cross(X_AXIS, up);
    front = fr_length(front) > 0 ? fr_unit(front) : Z_AXIS;
    *pose = (fr_pose){.view_from_world = fr_view_from_axes(fr_given_vec3_or(orbit->target, center),
                                                           fr_cross(up, front), front),
                      .up = up,
                      .target = orbit->target,
                      .target_distance = {true, 0},
                      .orbits = true};
    fr_pose_move(pose, &(fr_move){FR_MOVE_YAW, .angle = fr_given_or(orbit->azimuth, views[view].azimuth)});
    fr_pose_move(pose,
                 &(fr_move){FR_MOVE_PITCH, .angle = -fr_given_or(orbit->elevation, views[view].elevation)});
    return true;
}

bool fr_pose_from_camera(fr_job *job, const fr_camera *camera, fr_vec3 center, fr_pose *pose) {
    *pose = (fr_pose){.up = camera->z_up ? Z_AXIS : Y_AXIS};
    fr_projection_type projection = camera->projection.type;
    switch (camera->pose) {
    case FR_POSE_AUTOMATIC:
        if (projection == FR_PROJECTION_INTRINSICS) {
            pose->view_from_world = fr_mat4_scaling((fr_vec3){1, -1, -1});
            pose->up = fr_scale(Y_AXIS, -1);
            return true;
        }
        return in_orbit(job, &camera->orbit, projection == FR_PROJECTION_OBLIQUE ? FR_VIEW_FRONT : FR_VIEW_NONE,
                        center, pose);
    case FR_POSE_ORBIT:
        return in_orbit(job, &camera->orbit, FR_VIEW_NONE, center, pose);
    case FR_POSE_LOOK_AT:
        return look_at(job, camera, pose);
    case FR_POSE_ANGLES:
        by_angles(camera, pose);
        return true;
    case FR_POSE_VIEW_PLANE:
        return view_plane(job, camera, pose);
    case FR_POSE_EXTRINSICS:
        return extrinsics(job, camera, pose);
    case FR_POSE_MATRIX:
        return from_matrix(job, &camera->view_matrix, pose);
    }
    return fr_fail(job, FR_INVALID_VALUE, NULL, "the pose is unknown; use an fr_pose_type");
}
