/* fr_photo_solve: the lens and rotation by one of three ways, and then the plane. */
#include "vision/solution.h"

#include <assert.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/mat3.h"
#include "vision/calibrate.h"
#include "vision/manhattan/fit.h"
#include "vision/plane.h"

static bool copy_axes(fr_job *job, const fr_photo_marks *marks, fr_photo_solution *solution) {
    for (int axis = 0; axis < 3; axis++) {
        const fr_photo_axis *marked = &marks->axes[axis];
        fr_segment *lines = fr_alloc(job, marked->line_count, sizeof *lines);
        if (!lines)
            return false;
        if (marked->line_count)
            memcpy(lines, marked->lines, marked->line_count * sizeof *lines);
        solution->axes[axis] = *marked;
        solution->axes[axis].lines = lines;
    }
    return true;
}

void fr_describe_fit(fr_photo_solution *solution) {
    fr_calibration *c = &solution->calibration;
    fr_manhattan model = fr_manhattan_of_camera(solution->frame, &c->camera);
    fr_vec3 points[3];
    fr_manhattan_points(&model, points);
    for (int axis = 0; axis < 3; axis++)
        c->vanishing_points[axis] = fr_photo_pixel(solution->frame, points[axis]);
    c->rms = fr_marks_rms(solution->frame, solution->axes, points, solution->distortion);
}

static bool adopt_camera(fr_job *job, const fr_camera *camera, fr_photo_solution *solution) {
    fr_intrinsics k = camera->projection.intrinsics;
    if (camera->pose != FR_POSE_EXTRINSICS || camera->projection.type != FR_PROJECTION_INTRINSICS ||
        !(k.fx >= 1e-3 && k.fx <= 1e12 && k.fy == k.fx && k.skew == 0 && isfinite(k.cx + k.cy)) ||
        !(fr_mat3_orthonormal_error(&camera->rotation) < 1e-3 && fr_mat3_determinant(&camera->rotation) > 0) ||
        !(camera->translation.z > 0 && isfinite(fr_length(camera->translation))))
        return fr_fail(job, FR_INVALID_VALUE, NULL,
                       "the known camera must have square pixels, a rotation, and the origin in front of it");
    solution->calibration.camera = *camera;
    fr_describe_fit(solution);
    return true;
}

/* Small errors in lines that are nearly parallel can leave the closed form without a focal length, where a
 * usual one fits them well. That is an answer if the lines still narrow it down. */
static bool rescue(fr_job *job, const fr_photo_marks *marks, fr_photo_solution *solution) {
    const char *field = job->error.field;
    if (marks->focal_length.given || (strcmp(field, "/axes") != 0 && strcmp(field, "/focal_length") != 0))
        return false;
    fr_job trial = *job;
    fr_edges none = {marks->width, marks->height, 0};
    if (!fr_solve_with_edges(&trial, marks, &(fr_photo_options){.edges = &none}, solution)) {
        job->error = trial.error.code == FR_INVALID_VALUE ? job->error : trial.error;
        return false;
    }
    fr_trust_marks(marks, solution);
    if (solution->calibration.doubts & FR_DOUBT_FIT ||
        solution->focal_interval.high > 20 * solution->focal_interval.low)
        return false;
    solution->calibration.doubts |= FR_DOUBT_FOCAL_LENGTH;
    solution->distortion = 0;
    job->error = (fr_error){0};
    return true;
}

static bool orient(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                   fr_photo_solution *solution) {
    if (options->edges && !options->camera)
        return fr_solve_with_edges(job, marks, options, solution);
    if (!(options->camera ? adopt_camera(job, options->camera, solution)
                          : fr_orient_by_marks(job, marks, &solution->calibration)))
        return !options->camera && rescue(job, marks, solution);
    fr_trust_marks(marks, solution);
    return true;
}

/* The ground is likeliest to show low in the middle of the picture. Where the horizon is below even that, the
 * origin is below the picture. */
static fr_vec2 ground_pixel(const fr_photo_solution *solution) {
    fr_manhattan model = fr_manhattan_of_camera(solution->frame, &solution->calibration.camera);
    fr_vec3 up = fr_mat3_column(&model.rotation, 2);
    fr_vec3 point = {0, 0.75 * solution->half_size.y, 1};
    double level = up.x * -model.principal_point.x + up.z * model.focal;
    if (up.y < -0.5)
        point.y = fmax(point.y, model.principal_point.y - (level + 0.05 * model.focal) / up.y);
    return fr_photo_pixel(solution->frame, point);
}

static fr_vec2 default_origin(const fr_photo_options *options, const fr_photo_solution *solution) {
    fr_intrinsics k = solution->calibration.camera.projection.intrinsics;
    if (options->camera) {
        fr_vec3 t = options->camera->translation;
        return (fr_vec2){k.cx + k.fx * t.x / t.z, k.cy + k.fy * t.y / t.z};
    }
    return options->edges ? ground_pixel(solution) : (fr_vec2){k.cx, k.cy};
}

static bool solve(fr_job *job, fr_photo_marks marks, const fr_photo_options *options,
                  fr_photo_solution *solution) {
    if (!copy_axes(job, &marks, solution) || !orient(job, &marks, options, solution))
        return false;
    fr_interval interval = solution->focal_interval;
    if (interval.high - interval.low > 0.3 * solution->calibration.camera.projection.intrinsics.fx)
        solution->calibration.doubts |= FR_DOUBT_WIDE_INTERVAL;
    if (!marks.origin.given)
        marks.origin = (fr_optional_vec2){true, default_origin(options, solution)};
    solution->origin = marks.origin.value;
    return fr_place_plane(job, &marks, options, &solution->calibration) &&
           fr_prepare_measurements(job, &marks, options, solution);
}

fr_photo_solution *fr_photo_solve(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options) {
    fr_photo_options chosen = {0};
    if (options && options->size < sizeof options->size &&
        (options->edges || options->expected_focal_length != 0 || options->height_count || options->camera)) {
        fr_set_error(job, FR_INVALID_VALUE, NULL, "set the options' `size` to sizeof(fr_photo_options)");
        return NULL;
    }
    if (options)
        memcpy(&chosen, options, FR_MIN(options->size, sizeof chosen));
    fr_photo_solution *solution =
        fr_check_photo_marks(job, marks) ? fr_alloc_zeroed(job, 1, sizeof *solution) : NULL;
    if (!solution)
        return NULL;
    solution->frame = fr_photo_frame_of(marks->width, marks->height);
    solution->half_size =
        (fr_vec2){marks->width / (2 * solution->frame.unit), marks->height / (2 * solution->frame.unit)};
    if (solve(job, *marks, &chosen, solution))
        return solution;
    fr_photo_solution_destroy(solution);
    return NULL;
}

void fr_photo_solution_destroy(fr_photo_solution *solution) {
    for (int axis = 0; solution && axis < 3; axis++)
        fr_free((void *)solution->axes[axis].lines);
    fr_free(solution);
}

const fr_calibration *fr_photo_calibration(const fr_photo_solution *solution) {
    return &solution->calibration;
}

fr_interval fr_photo_focal_interval(const fr_photo_solution *solution) {
    return solution->focal_interval;
}

fr_vec2 fr_photo_origin(const fr_photo_solution *solution) {
    return solution->origin;
}

fr_photo_axis fr_photo_used_axis(const fr_photo_solution *solution, int axis) {
    assert(axis >= 0 && axis < 3);
    return solution->axes[axis];
}

/* The model takes the picture's radii to a perfect lens's, in the frame's units. OpenCV's goes the other way,
 * in focal lengths. */
double fr_photo_distortion(const fr_photo_solution *solution) {
    double focal = solution->calibration.camera.projection.intrinsics.fx / solution->frame.unit;
    return 0 - solution->distortion * focal * focal;
}
