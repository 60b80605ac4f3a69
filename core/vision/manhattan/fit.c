#include "vision/manhattan/fit.h"

#include "base/job.h"
#include "math/vec.h"

/* What is usual for an ordinary lens, and for the walls of a building. */
static const double DISTORTION_ERROR = 0.015;
static const double LEAN_ERROR = 0.08 * FR_PI / 180;

/* How far each unknown is from what is expected, and the inverse variance of that. */
typedef struct prior {
    double offsets[FR_UNKNOWNS], weights[FR_UNKNOWNS];
} prior;

static void expect(prior *p, int unknown, double offset, double error) {
    p->offsets[unknown] = offset;
    p->weights[unknown] = 1 / (error * error);
}

static prior prior_of(const fr_manhattan_problem *problem, const fr_manhattan *model) {
    prior p;
    fr_vec2 shift = fr_sub2(model->principal_point, problem->principal_point);
    for (int i = 0; i < 3; i++)
        expect(&p, FR_UNKNOWN_TURN + i, 0, 1);
    expect(&p, FR_UNKNOWN_FOCAL, fr_change_between(model->focal, problem->focal), problem->focal_error);
    expect(&p, FR_UNKNOWN_PRINCIPAL, shift.x, problem->principal_error);
    expect(&p, FR_UNKNOWN_PRINCIPAL + 1, shift.y, problem->principal_error);
    expect(&p, FR_UNKNOWN_DISTORTION, model->distortion, DISTORTION_ERROR);
    for (int axis = 0; axis < 3; axis++) {
        expect(&p, FR_UNKNOWN_LEANS + 2 * axis, model->leans[axis].x, LEAN_ERROR);
        expect(&p, FR_UNKNOWN_LEANS + 2 * axis + 1, model->leans[axis].y, LEAN_ERROR);
    }
    return p;
}

static fr_vec2 straightened_end(fr_photo_frame frame, fr_vec2 pixel, double distortion) {
    fr_vec2 out = fr_sub2(pixel, frame.center);
    double growth = distortion * fr_dot2(out, out) / (frame.unit * frame.unit);
    return (fr_vec2){pixel.x + growth * out.x, pixel.y + growth * out.y};
}

static fr_segment straightened(fr_photo_frame frame, fr_segment line, double distortion) {
    return (fr_segment){straightened_end(frame, line.from, distortion),
                        straightened_end(frame, line.to, distortion)};
}

double fr_marks_squared_miss(fr_photo_frame frame, const fr_photo_axis *axis, fr_vec3 point,
                             double distortion) {
    double sum = 0;
    for (size_t i = 0; i < axis->line_count; i++) {
        double miss = fr_segment_miss(frame, straightened(frame, axis->lines[i], distortion), point);
        sum += miss * miss;
    }
    return sum;
}

double fr_marks_rms(fr_photo_frame frame, const fr_photo_axis axes[3], const fr_vec3 points[3],
                    double distortion) {
    double squares = 0;
    size_t count = 0;
    for (int axis = 0; axis < 3; axis++) {
        squares += fr_marks_squared_miss(frame, &axes[axis], points[axis], distortion);
        count += axes[axis].line_count;
    }
    return count ? frame.unit * sqrt(squares / (double)count) : 0;
}

double fr_manhattan_score(const fr_manhattan_problem *problem, const fr_manhattan *model) {
    fr_vec3 points[3];
    fr_manhattan_points(model, points);
    prior p = prior_of(problem, model);
    double squares = 0;
    for (int i = 0; i < FR_UNKNOWNS; i++)
        squares += p.offsets[i] * p.offsets[i] * p.weights[i];
    for (int axis = 0; axis < 3; axis++)
        squares +=
            fr_marks_squared_miss(problem->frame, &problem->marked[axis], points[axis], model->distortion) /
            (problem->mark_error * problem->mark_error);
    return fr_evidence_score(problem->evidence, points, 3, model->distortion) - squares / 2;
}

void fr_axis_add_line(fr_axis_equations *equations, fr_photo_frame frame, fr_segment line, fr_vec3 point,
                      double distortion, double weight) {
    const double nudge = 1e-5;
    fr_vec3 through = fr_segment_line(frame, straightened(frame, line, distortion), point);
    double miss = fr_dot(through, point);
    /* Scaling the point changes no miss. */
    fr_vec3 rate = fr_sub(through, fr_scale(point, miss / fr_dot(point, point)));
    double bend = (fr_segment_miss(frame, straightened(frame, line, distortion + nudge), point) - miss) / nudge;
    double rates[4] = {rate.x, rate.y, rate.z, bend};
    for (int a = 0; a < 4; a++) {
        equations->gradient[a] += weight * rates[a] * miss;
        for (int b = 0; b <= a; b++)
            equations->matrix[a][b] += weight * rates[a] * rates[b];
    }
}

bool fr_manhattan_linearize(const fr_manhattan_problem *problem, const fr_manhattan *model,
                            fr_normal_equations *equations) {
    fr_vec3 points[3];
    fr_axis_equations axes[3] = {0};
    fr_manhattan_points(model, points);
    fr_evidence_equations(problem->evidence, points, 3, model->distortion, axes);
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < problem->marked[axis].line_count; i++)
            fr_axis_add_line(&axes[axis], problem->frame, problem->marked[axis].lines[i], points[axis],
                             model->distortion, 1 / (problem->mark_error * problem->mark_error));
    *equations = fr_manhattan_equations(model, axes);
    prior p = prior_of(problem, model);
    for (int i = 0; i < FR_UNKNOWNS; i++) {
        equations->matrix[i][i] += p.weights[i];
        equations->gradient[i] += p.weights[i] * p.offsets[i];
    }
    return fr_equations_factor(equations);
}

bool fr_manhattan_refine(fr_job *job, const fr_manhattan_problem *problem, int steps, fr_manhattan *model) {
    const double longest_step = 0.3;
    for (int step = 0; step < steps; step++) {
        fr_normal_equations equations;
        if (!fr_job_check(job))
            return false;
        if (!fr_manhattan_linearize(problem, model, &equations))
            break;
        double *change = equations.gradient;
        fr_equations_solve(&equations, change);
        double square = 0;
        for (int i = 0; i < FR_UNKNOWNS; i++)
            square += change[i] * change[i];
        if (!(square > 1e-8 && isfinite(square)))
            break;
        /* Reweighting falls short of the maximum, so a longer step gets there sooner. */
        double stride = fmin(step ? 1.4 : 1, longest_step / sqrt(square));
        for (int i = 0; i < FR_UNKNOWNS; i++)
            change[i] *= -stride;
        fr_manhattan_move(model, change);
    }
    return true;
}
