/* Turning a camera about its own eye moves every pixel by the homography K R K^-1, whatever the scene's depth.
 */
#include "base/job.h"
#include "frusta/photo.h"
#include "math/mat3.h"

static fr_vec2 corner_of(const fr_image *image, int corner) {
    return (fr_vec2){(corner & 1 ? image->width : 0) - 0.5, (corner & 2 ? image->height : 0) - 0.5};
}

/* To the plane at distance 1 of a level camera with the same heading. False if the view has no heading. */
static bool level_from_source(const fr_camera *camera, fr_mat3 *matrix) {
    fr_intrinsics k = camera->projection.intrinsics;
    fr_mat3 lens = {{{k.fx, k.skew, k.cx}, {0, k.fy, k.cy}, {0, 0, 1}}};
    fr_vec3 down = fr_unit(fr_mat3_column(&camera->rotation, 2));
    down = fr_scale(down, down.y < 0 ? -1 : 1); /* whichever way z was marked */
    fr_vec3 right = fr_unit(fr_cross(down, (fr_vec3){0, 0, 1}));
    fr_mat3 turn = fr_mat3_from_rows(right, down, fr_cross(right, down));
    if (!(fr_length(right) > 0.5) || !fr_mat3_invert(&lens, matrix))
        return false;
    *matrix = fr_mat3_multiply(&turn, matrix);
    return true;
}

/* The greatest size of a result pixel, on that plane, at which the result about `middle` is all photograph. */
static double cropping_step(const fr_vec2 corners[4], fr_vec2 middle, const fr_image *result) {
    static const int round_the_border[] = {0, 1, 3, 2, 0};
    double step = INFINITY;
    for (int i = 0; i < 4; i++) {
        fr_vec2 start = corners[round_the_border[i]];
        fr_vec2 side = fr_sub2(corners[round_the_border[i + 1]], start);
        double room = fabs(fr_dot2(fr_sub2(middle, start), (fr_vec2){-side.y, side.x}));
        step = fmin(step, 2 * room / (fabs(side.y) * result->width + fabs(side.x) * result->height));
    }
    return step;
}

bool fr_upright(fr_job *job, const fr_camera *camera, const fr_image *source, const fr_image *result,
                fr_upright_fit fit, fr_mat3 *result_from_source) {
    fr_mat3 level = {0};
    fr_vec2 corners[4];
    fr_box box = fr_box_empty();
    bool shown = level_from_source(camera, &level);
    for (int i = 0; i < 4 && shown; i++) {
        fr_vec2 pixel = corner_of(source, i);
        fr_vec3 ray = fr_unit(fr_mat3_apply(&level, (fr_vec3){pixel.x, pixel.y, 1}));
        shown = ray.z > 0.05;
        corners[i] = (fr_vec2){ray.x / ray.z, ray.y / ray.z};
        box = fr_box_including(box, (fr_vec3){corners[i].x, corners[i].y, 0});
    }
    if (!shown)
        return fr_fail(job, FR_INVALID_VALUE, NULL,
                       "the camera looks so steeply up or down that a level one could not show its picture; "
                       "flatten a part of it with `quad` instead");
    fr_vec2 middle = {fr_box_center(box).x, fr_box_center(box).y};
    double step = fmax((box.max.x - box.min.x) / result->width, (box.max.y - box.min.y) / result->height);
    if (fit == FR_UPRIGHT_CROP) {
        middle = fr_homography_apply(&level, (fr_vec2){(source->width - 1) / 2.0, (source->height - 1) / 2.0});
        step = cropping_step(corners, middle, result);
    }
    fr_mat3 placed = {{{1 / step, 0, (result->width - 1) / 2.0 - middle.x / step},
                       {0, 1 / step, (result->height - 1) / 2.0 - middle.y / step},
                       {0, 0, 1}}};
    *result_from_source = fr_mat3_multiply(&placed, &level);
    return true;
}
