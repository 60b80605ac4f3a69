#include "camera/frustum.h"

#include "base/job.h"
#include "camera/optional.h"
#include "math/elementary.h"
#include "math/mat4.h"

static fr_bounds centered(double half_height, double aspect, bool given) {
    return (fr_bounds){given, -half_height * aspect, half_height * aspect, -half_height, half_height};
}

static fr_bounds at_unit_distance(fr_bounds b, double distance) {
    return (fr_bounds){true, b.left / distance, b.right / distance, b.bottom / distance, b.top / distance};
}

/* Bounds in the reverse order mirror the picture, as they do in OpenGL. */
static bool check_bounds(fr_job *job, fr_bounds bounds) {
    if (!bounds.given)
        return fr_fail(job, FR_INVALID_VALUE, "/projection",
                       "a frustum needs left, right, bottom and top; add them");
    if (bounds.left == bounds.right)
        return fr_fail(job, FR_INVALID_VALUE, "/projection/right",
                       "left and right are both %g, so the view has no width; make right the greater",
                       bounds.left);
    if (bounds.bottom == bounds.top)
        return fr_fail(job, FR_INVALID_VALUE, "/projection/top",
                       "bottom and top are both %g, so the view has no height; make top the greater",
                       bounds.top);
    return true;
}

static bool check_depths(fr_job *job, const fr_frustum *frustum) {
    if (!frustum->parallel && !fr_positive_if_given(frustum->near))
        return fr_fail(
            job, FR_INVALID_VALUE, "/projection/near",
            "near is %g; in perspective it is a distance in front of the eye, so make it more than 0",
            frustum->near.value);
    if (frustum->near.given && frustum->far.given && !(frustum->near.value < frustum->far.value))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/near",
                       "near (%g) is not less than far (%g); make far the greater, or leave it out",
                       frustum->near.value, frustum->far.value);
    if (!frustum->parallel && !fr_positive_if_given(frustum->far))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/far",
                       "far is %g; in perspective it is a distance in front of the eye, so make it more than 0",
                       frustum->far.value);
    return true;
}

static bool perspective(fr_job *job, const fr_projection *projection, double aspect, fr_frustum *frustum) {
    double fov_y = fr_given_or(projection->fov_y, 40);
    if (!(fov_y > 0 && fov_y < 180))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/fov_y",
                       "fov_y is %g; give the whole vertical angle in degrees, between 0 and 180", fov_y);
    if (!fr_positive_if_given(projection->aspect))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/aspect",
                       "aspect is %g; give the width over the height, or leave it out",
                       projection->aspect.value);
    frustum->window = centered(fr_tan(fov_y / 2), fr_given_or(projection->aspect, aspect), true);
    return check_depths(job, frustum);
}

static bool off_axis(fr_job *job, const fr_projection *projection, fr_frustum *frustum) {
    if (!projection->near.given)
        return fr_fail(job, FR_INVALID_VALUE, "/projection/near",
                       "a frustum's bounds lie on its near plane; add near");
    if (!check_bounds(job, projection->bounds) || !check_depths(job, frustum))
        return false;
    frustum->window = at_unit_distance(projection->bounds, projection->near.value);
    return true;
}

static bool orthographic(fr_job *job, const fr_projection *projection, double aspect, fr_frustum *frustum) {
    fr_optional height = projection->height;
    if (projection->bounds.given && height.given)
        return fr_fail(job, FR_INVALID_VALUE, "/projection/height",
                       "both height and the four bounds set the size of the view; leave one out");
    if (!fr_positive_if_given(height))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/height",
                       "height is %g; make it more than 0, or leave it out to fit the scene", height.value);
    frustum->parallel = true;
    frustum->window = projection->bounds.given ? projection->bounds
                                               : centered(fr_given_or(height, 2) / 2, aspect, height.given);
    return (!projection->bounds.given || check_bounds(job, projection->bounds)) && check_depths(job, frustum);
}

static bool oblique(fr_job *job, const fr_projection *projection, double aspect, fr_frustum *frustum) {
    double angle = fr_given_or(projection->angle, 45);
    double ratio = fr_given_or(projection->ratio, 1);
    if (!(ratio >= 0))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/ratio",
                       "ratio is %g; give at least 0, and turn the receding lines with angle", ratio);
    frustum->slant = (fr_vec2){ratio * fr_cos(angle), ratio * fr_sin(angle)};
    return orthographic(job, projection, aspect, frustum);
}

/* The viewport's outer edges are half a pixel beyond the centres of its first and last pixels. A negative
 * focal length reverses a pair of bounds, which mirrors the picture. */
static bool intrinsics(fr_job *job, fr_intrinsics k, fr_rect viewport, fr_frustum *frustum) {
    if (!(fabs(k.fx) > 0 && fabs(k.fy) > 0))
        return fr_fail(job, FR_INVALID_VALUE, fabs(k.fx) > 0 ? "/projection/fy" : "/projection/fx",
                       "the focal lengths are %g and %g; give both in pixels, other than 0", k.fx, k.fy);
    frustum->window = (fr_bounds){true, (-0.5 - k.cx) / k.fx, (viewport.width - 0.5 - k.cx) / k.fx,
                                  (k.cy + 0.5 - viewport.height) / k.fy, (k.cy + 0.5) / k.fy};
    frustum->skew = k.skew / k.fx;
    return check_depths(job, frustum);
}

static bool window(fr_job *job, const fr_projection *projection, fr_frustum *frustum) {
    fr_bounds bounds = projection->bounds;
    double focal_length = projection->focal_length;
    fr_optional front = projection->front;
    fr_optional back = projection->back;
    if (!(bounds.left < bounds.right))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/u_max",
                       "the window from u_min %g to u_max %g is empty; make u_max the greater", bounds.left,
                       bounds.right);
    if (!(bounds.bottom < bounds.top))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/v_max",
                       "the window from v_min %g to v_max %g is empty; make v_max the greater", bounds.bottom,
                       bounds.top);
    if (!(focal_length > 0))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/focal_length",
                       "focal_length is %g; give the distance from the image plane to the eye, more than 0",
                       focal_length);
    if (front.given && !(front.value < focal_length))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/front",
                       "front (%g) is at or behind the eye; make it less than focal_length (%g)", front.value,
                       focal_length);
    if (back.given && !(back.value < fr_given_or(front, focal_length)))
        return fr_fail(
            job, FR_INVALID_VALUE, "/projection/back",
            "back (%g) is not less than %s (%g); it counts from the image plane toward the eye, so it "
            "is usually negative",
            back.value, front.given ? "front" : "focal_length", fr_given_or(front, focal_length));
    frustum->window = at_unit_distance(bounds, focal_length);
    frustum->focal_length = focal_length;
    frustum->near = (fr_optional){front.given, focal_length - front.value};
    frustum->far = (fr_optional){back.given, focal_length - back.value};
    return true;
}

/* The depth of the plane where NDC z is `side`, if it lies square to the view axis. */
static fr_optional plane_depth(const fr_mat4 *matrix, double side) {
    fr_vec4 plane = fr_add_scaled4(fr_mat4_row(matrix, 2), fr_mat4_row(matrix, 3), -side);
    if (plane.x != 0 || plane.y != 0)
        return (fr_optional){false, NAN};
    return plane.z == 0 ? (fr_optional){false, INFINITY} : (fr_optional){true, plane.w / plane.z};
}

static bool from_matrix(fr_job *job, const fr_mat4 *matrix, fr_frustum *frustum) {
    fr_mat4 inverse;
    if (!fr_mat4_invert(matrix, &inverse))
        return fr_fail(job, FR_INVALID_VALUE, "/projection/matrix",
                       "the matrix is singular; give an invertible camera-to-clip matrix, whose third row "
                       "holds the depth");
    *frustum = (fr_frustum){.parallel = fr_matrix_is_parallel(matrix),
                            .window.given = true,
                            .near = plane_depth(matrix, -1),
                            .far = plane_depth(matrix, 1),
                            .matrix = matrix};
    return true;
}

bool fr_frustum_from_camera(fr_job *job, const fr_camera *camera, fr_rect viewport, fr_frustum *frustum) {
    const fr_projection *projection = &camera->projection;
    double aspect = (double)viewport.width / viewport.height;
    *frustum = (fr_frustum){.near = projection->near, .far = projection->far};
    switch (projection->type) {
    case FR_PROJECTION_DEFAULT:
        if (camera->pose <= FR_POSE_ORBIT && camera->orbit.view)
            return orthographic(job, projection, aspect, frustum);
        return perspective(job, projection, aspect, frustum);
    case FR_PROJECTION_PERSPECTIVE:
        return perspective(job, projection, aspect, frustum);
    case FR_PROJECTION_FRUSTUM:
        return off_axis(job, projection, frustum);
    case FR_PROJECTION_ORTHOGRAPHIC:
        return orthographic(job, projection, aspect, frustum);
    case FR_PROJECTION_OBLIQUE:
        return oblique(job, projection, aspect, frustum);
    case FR_PROJECTION_INTRINSICS:
        return intrinsics(job, projection->intrinsics, viewport, frustum);
    case FR_PROJECTION_WINDOW:
        return window(job, projection, frustum);
    case FR_PROJECTION_MATRIX:
        return from_matrix(job, &projection->matrix, frustum);
    }
    return fr_fail(job, FR_INVALID_VALUE, "/projection/type",
                   "the projection is unknown; use an fr_projection_type");
}

fr_sides fr_frustum_sides(const fr_frustum *frustum, double target_distance) {
    if (frustum->matrix)
        return fr_matrix_sides(frustum->matrix);
    fr_bounds b = frustum->window;
    fr_vec2 scale = {2 / (b.right - b.left), 2 / (b.top - b.bottom)};
    fr_vec2 center = {(b.right + b.left) / (b.right - b.left), (b.top + b.bottom) / (b.top - b.bottom)};
    if (!frustum->parallel)
        return (fr_sides){
            {scale.x, -scale.x * frustum->skew, center.x, 0}, {0, scale.y, center.y, 0}, {0, 0, -1, 0}};
    fr_vec2 slant = {scale.x * frustum->slant.x, scale.y * frustum->slant.y};
    return (fr_sides){{scale.x, 0, -slant.x, -slant.x * target_distance - center.x},
                      {0, scale.y, -slant.y, -slant.y * target_distance - center.y},
                      {0, 0, 0, 1}};
}

fr_mat4 fr_frustum_matrix(const fr_frustum *frustum, double target_distance) {
    if (frustum->matrix)
        return *frustum->matrix;
    fr_sides sides = fr_frustum_sides(frustum, target_distance);
    double near = frustum->near.value;
    double far = frustum->far.value;
    double middle = -(far + near) / (far - near);
    fr_vec4 z = frustum->parallel ? (fr_vec4){0, 0, -2 / (far - near), middle}
                                  : (fr_vec4){0, 0, middle, -2 * far * near / (far - near)};
    return fr_mat4_from_rows(sides.x, sides.y, z, sides.w);
}
