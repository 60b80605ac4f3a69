/* The camera of a photograph's edges, and how they are weighed against marks and an expected focal length. */
#include "base/job.h"
#include "math/mat3.h"
#include "vision/calibrate.h"
#include "vision/manhattan/search.h"
#include "vision/manhattan/support.h"
#include "vision/solution.h"

/* With nothing to go by, a focal length is about the longer side, give or take a factor of 1.6. */
static const double USUAL_FOCAL = 2.1;
static const double USUAL_FOCAL_ERROR = 0.5;

/* EXIF's focal length is rounded, and nominal. */
static const double EXPECTED_FOCAL_ERROR = 0.03;

/* By this factor the fit's own errors fall short of the true ones, on photographs with known cameras. */
static const double OPTIMISM = 1.5;

/* What the model leaves out, such as the higher terms of the distortion. */
static const double LEAST_FOCAL_ERROR = 0.015;

/* Lines that leave a wider ratio between the ends of the interval do not fix the focal length. */
static const double WIDEST_INTERVAL = 3.5;

typedef struct attempt {
    fr_manhattan_problem problem;
    fr_manhattan_result result;
    bool supported;
    fr_symmetric covariance;
    fr_interval focal; /* in the frame's units */
} attempt;

static void assess(attempt *a) {
    const fr_manhattan *model = &a->result.best.model;
    fr_normal_equations equations;
    bool fixed = fr_manhattan_linearize(&a->problem, model, &equations);
    a->covariance = (fr_symmetric){.order = FR_CAMERA_UNKNOWNS};
    for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++) {
        double column[FR_UNKNOWNS] = {0};
        column[i] = OPTIMISM * OPTIMISM;
        if (fixed)
            fr_equations_solve(&equations, column);
        memcpy(a->covariance.m[i], column, FR_CAMERA_UNKNOWNS * sizeof *column);
    }
    double least = a->problem.focal_error > FR_FIXED ? LEAST_FOCAL_ERROR : 0;
    double variance = a->covariance.m[FR_UNKNOWN_FOCAL][FR_UNKNOWN_FOCAL] += least * least;
    double growth = fr_growth(FR_INTERVAL_DEVIATIONS * sqrt(variance));
    double least_growth = fr_growth(FR_INTERVAL_DEVIATIONS * least);
    a->focal = (fr_interval){fmin(model->focal / growth, a->result.least_focal / least_growth),
                             fmax(model->focal * growth, a->result.greatest_focal * least_growth)};
}

static bool try_search(fr_job *job, const fr_edges *edges, attempt *a) {
    if (!fr_manhattan_search(job, &a->problem, &a->result))
        return false;
    a->supported = a->result.found && fr_manhattan_is_supported(&a->problem, edges, &a->result.best.model);
    if (a->supported)
        assess(a);
    return true;
}

static bool fixes_focal_length(const attempt *a) {
    return a->supported && a->focal.high < WIDEST_INTERVAL * a->focal.low;
}

/* A wide interval is also less to be trusted, so it must miss by more. */
static bool is_outside(fr_interval interval, double expected) {
    double slack = 1.04 * interval.high / interval.low;
    return expected * slack < interval.low || expected > interval.high * slack;
}

/* The lines overrule the expected focal length if they fix another, and fit clearly worse with it. */
static bool weigh_expected(fr_job *job, const fr_edges *edges, double expected, attempt *a, unsigned *doubts) {
    attempt held = {.problem = a->problem};
    held.problem.focal = expected;
    held.problem.focal_error = EXPECTED_FOCAL_ERROR;
    if (!try_search(job, edges, &held))
        return false;
    if (fixes_focal_length(a) && is_outside(a->focal, expected) &&
        (!held.supported || held.result.best.score < a->result.best.score - 3)) {
        *doubts |= FR_DOUBT_PRIOR_OVERRULED;
        return true;
    }
    if (held.supported && fabs(fr_change_between(held.result.best.model.focal, expected)) > 0.1)
        *doubts |= FR_DOUBT_PRIOR_OVERRULED;
    else if (!a->supported || a->focal.high > 1.4 * a->focal.low)
        *doubts |= FR_DOUBT_PRIOR_ONLY;
    *a = held;
    return true;
}

/* A level camera that looks along y, of which only the lens is known. */
static void assume_level(attempt *a) {
    const fr_manhattan_problem *p = &a->problem;
    double errors[FR_CAMERA_UNKNOWNS] = {
        0.3, 1, 0.1, OPTIMISM * p->focal_error, p->principal_error, p->principal_error};
    double growth = fr_growth(FR_INTERVAL_DEVIATIONS * errors[FR_UNKNOWN_FOCAL]);
    a->result.best.model =
        (fr_manhattan){{{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}}, p->focal, .principal_point = p->principal_point};
    a->focal = (fr_interval){p->focal / growth, p->focal * growth};
    a->covariance = (fr_symmetric){.order = FR_CAMERA_UNKNOWNS};
    for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++)
        a->covariance.m[i][i] = errors[i] * errors[i];
}

static bool refuse(fr_job *job, const fr_edges *edges, const attempt *a) {
    if (a->supported)
        return fr_fail(
            job, FR_INVALID_VALUE, "/focal_length",
            "the photograph's lines do not fix the focal length, as in a one-point view or one of a "
            "single flat wall, and it has no EXIF data that does; add focal_length in pixels, or mark "
            "lines along an axis that recedes");
    if (edges->count < 4)
        return fr_fail(job, FR_INVALID_VALUE, "/image",
                       "the picture has %s straight edges, so nothing fixes a camera; use a photograph of a "
                       "building or a room, or mark lines in `axes`",
                       edges->count ? "hardly any" : "no");
    return fr_fail(
        job, FR_INVALID_VALUE, "/image",
        "the picture's straight edges do not run along perpendicular axes, so nothing fixes a camera; "
        "use a photograph of a building or a room, or mark lines in `axes`");
}

/* The principal point may stray in the fit, so that its error stays out of the focal length. But it is known
 * too poorly to be worth reporting, so the rotation is fitted again with it back in place. */
static bool recenter(fr_job *job, const attempt *a, fr_manhattan *model) {
    fr_manhattan_problem held = a->problem;
    fr_vec2 shift = fr_sub2(model->principal_point, held.principal_point);
    double change[FR_UNKNOWNS] = {-shift.y / model->focal, shift.x / model->focal, 0, 0, -shift.x, -shift.y};
    held.focal = model->focal;
    held.focal_error = held.principal_error = FR_FIXED;
    fr_manhattan_move(model, change);
    return fr_manhattan_refine(job, &held, 4, model);
}

static bool report(fr_job *job, const fr_photo_marks *marks, const fr_edges *edges, const attempt *a,
                   fr_photo_solution *solution) {
    fr_photo_frame frame = solution->frame;
    fr_manhattan model = a->result.best.model;
    if (a->supported && (!fr_manhattan_add_edges(job, &a->problem, edges, &model, solution->axes) ||
                         (!marks->estimate_principal_point && !recenter(job, a, &model))))
        return false;
    double f = marks->focal_length.given ? marks->focal_length.value : a->result.best.model.focal * frame.unit;
    fr_vec2 p = marks->principal_point.given ? marks->principal_point.value : frame.center;
    if (marks->estimate_principal_point)
        p = fr_photo_pixel(frame, (fr_vec3){model.principal_point.x, model.principal_point.y, 1});
    solution->calibration.camera =
        (fr_camera){FR_POSE_EXTRINSICS, .rotation = fr_mat3_nearest_rotation(&model.rotation),
                    .projection = {FR_PROJECTION_INTRINSICS, .intrinsics = {f, f, p.x, p.y, 0}}};
    solution->distortion = a->result.best.model.distortion;
    solution->covariance = a->covariance;
    solution->focal_interval = marks->focal_length.given
                                   ? (fr_interval){f, f}
                                   : (fr_interval){a->focal.low * frame.unit, a->focal.high * frame.unit};
    fr_describe_fit(solution);
    return true;
}

static double rms_of_marks(const attempt *a) {
    fr_vec3 points[3];
    fr_manhattan_points(&a->result.best.model, points);
    return fr_marks_rms(a->problem.frame, a->problem.marked, points, a->result.best.model.distortion);
}

/* Marks that fix a camera by themselves keep it, unless the edges' camera fits them nearly as well. */
static bool marks_prevail(const fr_photo_marks *marks, const attempt *a, const fr_calibration *own) {
    double allowed = fr_marking_error(a->problem.frame) * a->problem.frame.unit;
    int points = marks->axes[0].point.given + marks->axes[1].point.given + marks->axes[2].point.given;
    return points >= 2 || !fixes_focal_length(a) || rms_of_marks(a) > own->rms + allowed;
}

static double score_of_edges(const attempt *a) {
    fr_vec3 points[3];
    fr_manhattan_points(&a->result.best.model, points);
    return fr_evidence_score(a->problem.evidence, points, 3, a->result.best.model.distortion);
}

/* Whether another camera would explain the edges clearly better, if there were no marks. */
static bool compare_unmarked(fr_job *job, const fr_edges *edges, const attempt *a, bool *disagree) {
    static const fr_photo_axis none[3];
    const fr_photo_axis *marked = a->problem.marked;
    attempt unmarked = {.problem = a->problem};
    unmarked.problem.marked = none;
    *disagree = false;
    if (!a->result.found || marked[0].line_count + marked[1].line_count + marked[2].line_count == 0)
        return true;
    if (!try_search(job, edges, &unmarked))
        return false;
    *disagree = unmarked.supported && score_of_edges(a) < 0.85 * score_of_edges(&unmarked) - 1;
    return true;
}

static bool decide(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options, attempt *a,
                   fr_photo_solution *solution) {
    const fr_edges *edges = options->edges;
    double expected = marks->focal_length.given ? 0 : options->expected_focal_length;
    unsigned *doubts = &solution->calibration.doubts;
    if (!try_search(job, edges, a) ||
        (expected > 0 && !weigh_expected(job, edges, expected / solution->frame.unit, a, doubts)))
        return false;
    bool disagree;
    if (!compare_unmarked(job, edges, a, &disagree))
        return false;
    fr_job trial = *job;
    fr_calibration own;
    bool alone = fr_orient_by_marks(&trial, marks, &own) && (disagree || marks_prevail(marks, a, &own));
    if (alone) {
        solution->calibration = own;
        fr_trust_marks(marks, solution);
        *doubts |=
            expected > 0 && is_outside(solution->focal_interval, expected) ? FR_DOUBT_PRIOR_OVERRULED : 0;
    }
    *doubts |= disagree ? FR_DOUBT_EDGES_DISAGREE : 0;
    if (alone)
        return true;
    if (!a->supported && expected > 0) {
        assume_level(a);
        *doubts = FR_DOUBT_NO_STRUCTURE;
    } else if (!fixes_focal_length(a)) {
        return refuse(job, edges, a);
    } else if (rms_of_marks(a) > fmax(2, 0.003 * solution->frame.unit)) {
        *doubts |= FR_DOUBT_FIT;
    }
    return report(job, marks, edges, a, solution);
}

static bool check_marks(fr_job *job, const fr_photo_marks *marks, const fr_edges *edges, fr_photo_frame frame) {
    if (marks->width != edges->width || marks->height != edges->height)
        return fr_fail(
            job, FR_INVALID_VALUE, marks->width != edges->width ? "/width" : "/height",
            "the marks are for %d by %d pixels, but the photograph, seen upright, is %d by %d; scale "
            "the marks to it",
            marks->width, marks->height, edges->width, edges->height);
    for (int axis = 0; axis < 3; axis++) {
        fr_vanishing unused;
        if (!(marks->axes[axis].point.given
                  ? fr_find_vanishing(job, frame, &marks->axes[axis], "xyz"[axis], &unused)
                  : fr_check_lines(job, frame, &marks->axes[axis], "xyz"[axis])))
            return false;
    }
    return true;
}

bool fr_solve_with_edges(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                         fr_photo_solution *solution) {
    fr_photo_frame frame = solution->frame;
    fr_segment spare[6];
    fr_photo_axis lines[3];
    if (!check_marks(job, marks, options->edges, frame))
        return false;
    fr_axes_as_lines(frame, marks->axes, spare, lines);
    attempt a = {.problem = {frame, .marked = lines, .mark_error = fr_marking_error(frame),
                             .focal = USUAL_FOCAL, .focal_error = USUAL_FOCAL_ERROR,
                             .principal_error = FR_PRINCIPAL_ERROR}};
    if (marks->focal_length.given) {
        a.problem.focal = marks->focal_length.value / frame.unit;
        a.problem.focal_error = FR_FIXED;
    }
    if (marks->estimate_principal_point) {
        a.problem.principal_error = 0.3;
    } else if (marks->principal_point.given) {
        fr_vec3 given = fr_photo_point(frame, marks->principal_point.value);
        a.problem.principal_point = (fr_vec2){given.x, given.y};
        a.problem.principal_error = FR_FIXED;
    }
    bool ok = fr_evidence_create(job, options->edges, frame, &a.problem.evidence) &&
              decide(job, marks, options, &a, solution);
    fr_free(a.problem.evidence.quads);
    return ok;
}
