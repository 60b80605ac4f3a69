/* A measurement's interval: it is taken again after each error of the camera, and of its own pixels. The errors
 * add in the logarithm, and each way apart, as a length grows without bound toward the horizon. */
#include "base/job.h"
#include "math/mat3.h"
#include "vision/plane.h"
#include "vision/solution.h"

static bool measure(fr_job *job, const fr_calibration *calibration, fr_segment segment, bool vertical,
                    double *length) {
    return vertical ? fr_measure_height(job, calibration, segment, length)
                    : fr_measure(job, calibration, segment, length);
}

/* Relative variances. */
typedef struct spread {
    double down, up;
} spread;

static void add_trial(spread *s, const fr_calibration *calibration, fr_segment segment, bool vertical,
                      double length) {
    fr_job trial = {0};
    double other;
    if (!measure(&trial, calibration, segment, vertical, &other)) {
        s->up = INFINITY;
        return;
    }
    double change = fr_change_between(other, length);
    *(change > 0 ? &s->up : &s->down) += change * change;
}

static spread spread_of_pixels(const fr_photo_solution *solution, fr_segment segment, bool vertical,
                               double length) {
    spread s = {0, 0};
    for (int i = 0; i < 8; i++) {
        fr_segment moved = segment;
        fr_vec2 *end = i & 4 ? &moved.to : &moved.from;
        *(i & 2 ? &end->y : &end->x) +=
            (i & 1 ? 1 : -1) * fr_marking_error(solution->frame) * solution->frame.unit;
        add_trial(&s, &solution->calibration, moved, vertical, length);
    }
    return s;
}

static fr_calibration after_error(const fr_photo_solution *solution, const double *direction, double size) {
    double change[FR_UNKNOWNS] = {0};
    for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++)
        change[i] = direction[i] * size;
    fr_calibration c = {.camera = solution->calibration.camera};
    fr_manhattan model = fr_manhattan_of_camera(solution->frame, &c.camera);
    fr_manhattan_move(&model, change);
    fr_vec2 p = fr_photo_pixel(solution->frame, (fr_vec3){model.principal_point.x, model.principal_point.y, 1});
    double focal = model.focal * solution->frame.unit;
    c.camera.rotation = model.rotation;
    c.camera.projection.intrinsics = (fr_intrinsics){focal, focal, p.x, p.y, 0};
    return c;
}

bool fr_prepare_measurements(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                             fr_photo_solution *solution) {
    fr_eigen errors = fr_eigen_of(&solution->covariance);
    for (int i = 0; i < 2 * FR_CAMERA_UNKNOWNS; i++) {
        fr_calibration *erring = &solution->erring[i];
        fr_job trial = *job;
        double size = sqrt(fr_clamp(errors.values[i / 2], 0, 1));
        *erring = after_error(solution, errors.vectors[i / 2], i % 2 ? size : -size);
        if (!fr_place_plane(&trial, marks, options, erring))
            erring->doubts |= FR_DOUBT_PLANE;
    }
    size_t count = marks->length_count + options->height_count;
    for (size_t i = 0; i < count; i++) {
        bool vertical = i >= marks->length_count;
        fr_segment known = (vertical ? options->heights[i - marks->length_count] : marks->lengths[i]).segment;
        double length;
        if (!fr_job_check_at(job, i) || !measure(job, &solution->calibration, known, vertical, &length))
            return false;
        spread s = spread_of_pixels(solution, known, vertical, length);
        solution->scale_variance += (s.down + s.up) / (2 * (double)count * (double)count);
    }
    return fr_job_check(job);
}

bool fr_photo_measure(fr_job *job, const fr_photo_solution *solution, fr_segment segment, bool vertical,
                      double *length, fr_interval *interval) {
    if (!measure(job, &solution->calibration, segment, vertical, length))
        return false;
    *interval = (fr_interval){0, 0};
    if (*length == 0)
        return true;
    spread s = spread_of_pixels(solution, segment, vertical, *length);
    for (size_t i = 0; i < FR_COUNT(solution->erring); i++)
        add_trial(&s, &solution->erring[i], segment, vertical, *length);
    /* Where every trial errs upward, the truth may still be less. */
    double down = sqrt(fmax(s.down, fmin(s.up, 4) / 4) + solution->scale_variance);
    double up = sqrt(fmax(s.up, s.down / 4) + solution->scale_variance);
    *interval = (fr_interval){*length / fr_growth(FR_INTERVAL_DEVIATIONS * down),
                              *length * fr_growth(FR_INTERVAL_DEVIATIONS * up)};
    return true;
}
