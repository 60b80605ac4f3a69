#include "vision/refine.h"

#include "math/elementary.h"
#include "math/least_squares.h"
#include "math/mat3.h"

/* How well a careful person marks a point, in pixels; the fit's own misses count if they are greater,
 * unless they are so great that a mark must be a mistake. */
static const double MARKING_ERROR = 0.5;

/* The unknowns are a small turn, and then the changes of whichever of f and the principal point are open. */
typedef struct fit {
    const fr_sighting *sighting;
    fr_orientation start;
    int focal_at, principal_at; /* among the unknowns; 0 if fixed */
} fit;

static fr_orientation orientation_at(const fit *f, const double *unknowns) {
    fr_orientation o = f->start;
    fr_mat3 turn = fr_mat3_from_rotation_vector((fr_vec3){unknowns[0], unknowns[1], unknowns[2]});
    o.rotation = fr_mat3_multiply(&turn, &f->start.rotation);
    if (f->focal_at)
        o.focal_length *= fr_pow(2, unknowns[f->focal_at]);
    if (f->principal_at) {
        o.principal_point.x += unknowns[f->principal_at];
        o.principal_point.y += unknowns[f->principal_at + 1];
    }
    return o;
}

/* In pixels: one for each line, and two for a vanishing point that is given. */
static void misses(const void *user, const double *unknowns, double *residuals) {
    const fit *f = user;
    fr_photo_frame frame = f->sighting->frame;
    fr_orientation o = orientation_at(f, unknowns);
    for (int axis = 0; axis < 3; axis++) {
        const fr_photo_axis *marked = &f->sighting->marks->axes[axis];
        fr_vec3 point = fr_unit(fr_orientation_vanishing(&o, axis));
        for (size_t i = 0; i < marked->line_count; i++)
            *residuals++ = frame.unit * fr_segment_miss(frame, marked->lines[i], point);
        for (int i = 0; i < 2 && marked->point.given; i++)
            *residuals++ = frame.unit * fr_dot(f->sighting->axes[axis].spread[i], point);
    }
}

static unsigned doubts_of(const fit *f, const fr_solution *solution, const fr_orientation *o, double rms) {
    const double *deviations = solution->deviations;
    bool misfit = rms > fmax(2, 0.003 * f->sighting->frame.unit);
    double error = misfit ? MARKING_ERROR : fmax(rms, MARKING_ERROR);
    unsigned doubts = misfit ? FR_DOUBT_FIT : 0;
    if (!(error * fr_length((fr_vec3){deviations[0], deviations[1], deviations[2]}) < 2 * FR_PI / 180))
        doubts |= FR_DOUBT_ROTATION;
    if (f->focal_at && !(error * deviations[f->focal_at] < 0.05)) /* doublings: 3.5% */
        doubts |= FR_DOUBT_FOCAL_LENGTH;
    if (f->principal_at && !(error * fmax(deviations[f->principal_at], deviations[f->principal_at + 1]) < 0.1 &&
                             fmax(fabs(o->principal_point.x), fabs(o->principal_point.y)) < 1))
        doubts |= FR_DOUBT_PRINCIPAL_POINT;
    return doubts;
}

bool fr_refine_orientation(fr_job *job, const fr_sighting *sighting, fr_orientation *orientation,
                           fr_calibration *calibration) {
    const fr_photo_marks *marks = sighting->marks;
    fit f = {.sighting = sighting, .start = *orientation};
    fr_least_squares problem = {.unknown_count = 3, .residuals = misses, .user = &f};
    if (!marks->focal_length.given)
        f.focal_at = problem.unknown_count++;
    if (marks->estimate_principal_point) {
        f.principal_at = problem.unknown_count;
        problem.unknown_count += 2;
    }
    for (int axis = 0; axis < 3; axis++)
        problem.residual_count += marks->axes[axis].point.given ? 2 : marks->axes[axis].line_count;
    fr_solution solution = {0};
    if (!fr_minimize(job, &problem, &solution))
        return false;
    *orientation = orientation_at(&f, solution.unknowns);
    calibration->rms = sqrt(solution.squares / (double)problem.residual_count);
    calibration->doubts |= doubts_of(&f, &solution, orientation, calibration->rms);
    return true;
}
