/* How far to trust a camera that comes from marks, and which line would help.
 *
 * The lines' own misses show only a part of the error. The rest comes from what the fit takes for granted: that
 * the principal point is the centre, the lens is perfect, and the edges are truly parallel and perpendicular.
 * Each of those has a usual error, which is carried through the fit (a "consider" covariance). */
#include "math/vec.h"
#include "vision/manhattan/fit.h"
#include "vision/solution.h"

/* In radians: of one edge from its axis, and of all the edges of an axis together. */
static const double EDGE_LEAN = 0.3 * FR_PI / 180;
static const double AXIS_LEAN = 0.65 * FR_PI / 180;
static const double DISTORTION_ERROR = 0.01;

/* From a point of the frame toward a vanishing point, and at most half way there. */
static fr_segment line_toward(fr_photo_frame frame, fr_vec3 start, fr_vec3 point, double length) {
    fr_vec3 heading = fr_sub(point, fr_scale(start, point.z));
    double step = fmin(length / fr_length(heading), 0.5 / fabs(point.z));
    return (fr_segment){fr_photo_pixel(frame, start),
                        fr_photo_pixel(frame, fr_add(start, fr_scale(heading, step)))};
}

void fr_axes_as_lines(fr_photo_frame frame, const fr_photo_axis given[3], fr_segment spare[6],
                      fr_photo_axis lines[3]) {
    for (int axis = 0; axis < 3; axis++, spare += 2) {
        lines[axis] = given[axis];
        if (!given[axis].point.given)
            continue;
        fr_vec3 point = fr_scale(fr_photo_point(frame, given[axis].point.value), given[axis].away ? -1 : 1);
        fr_vec3 aside = fabs(point.x) + fabs(point.y) > 1e-3 ? fr_unit((fr_vec3){-point.y, point.x, 0})
                                                             : (fr_vec3){1, 0, 0};
        spare[0] = line_toward(frame, (fr_vec3){aside.x / 2, aside.y / 2, 1}, point, 1);
        spare[1] =
            line_toward(frame, (fr_vec3){-aside.x / 2 + aside.y / 2, -aside.y / 2 - aside.x / 2, 1}, point, 1);
        lines[axis] = (fr_photo_axis){.lines = spare, .line_count = 2};
    }
}

static double squared_half_length(fr_photo_frame frame, fr_segment line) {
    fr_vec2 span = fr_sub2(line.to, line.from);
    return fr_dot2(span, span) / (4 * frame.unit * frame.unit);
}

/* How many times the usual errors these lines' misses are. Few lines say little, so the usual counts too. */
static double roughness(fr_photo_frame frame, const fr_photo_axis axes[3], const fr_vec3 points[3],
                        int unknowns) {
    const double usual_weight = 4;
    double squares = 0;
    double count = 0;
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < axes[axis].line_count; i++) {
            double miss = fr_segment_miss(frame, axes[axis].lines[i], points[axis]);
            squares += miss * miss /
                       (fr_marking_error(frame) * fr_marking_error(frame) / 2 +
                        EDGE_LEAN * EDGE_LEAN * squared_half_length(frame, axes[axis].lines[i]));
            count++;
        }
    return sqrt((squares + usual_weight) / (fmax(count - unknowns, 0) + usual_weight));
}

/* The equations of the fit, and the covariance of their right-hand side. */
static void linearize(fr_photo_frame frame, const fr_photo_axis axes[3], const fr_manhattan *model,
                      double rough, fr_normal_equations *fit, fr_normal_equations *noise) {
    fr_vec3 points[3];
    fr_axis_equations plain[3] = {0};
    fr_axis_equations weighted[3] = {0};
    fr_manhattan_points(model, points);
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < axes[axis].line_count; i++) {
            fr_segment line = axes[axis].lines[i];
            double variance = fr_marking_error(frame) * fr_marking_error(frame) / 2 +
                              EDGE_LEAN * EDGE_LEAN * squared_half_length(frame, line);
            fr_axis_add_line(&plain[axis], frame, line, points[axis], 0, 1);
            fr_axis_add_line(&weighted[axis], frame, line, points[axis], 0, rough * rough * variance);
        }
    *fit = fr_manhattan_equations(model, plain);
    *noise = fr_manhattan_equations(model, weighted);
}

/* `assumed` has the error of each unknown that the fit held fixed, and NaN for those that it solved for. */
static bool carry_errors(const fr_normal_equations *fit, const fr_normal_equations *noise,
                         const double assumed[FR_UNKNOWNS], fr_symmetric *covariance) {
    fr_normal_equations solved = *fit;
    for (int i = 0; i < FR_UNKNOWNS; i++)
        solved.matrix[i][i] += isnan(assumed[i]) ? 1e-12 : 1e30;
    if (!fr_equations_factor(&solved))
        return false;
    double gains[FR_CAMERA_UNKNOWNS][FR_UNKNOWNS] = {0};
    for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++) {
        gains[i][i] = 1;
        fr_equations_solve(&solved, gains[i]);
    }
    for (int a = 0; a < FR_UNKNOWNS; a++) {
        double carried[FR_CAMERA_UNKNOWNS] = {0};
        for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++) {
            double spread = 0;
            for (int b = 0; b < FR_UNKNOWNS; b++) {
                spread += gains[i][b] * noise->matrix[b][a];
                carried[i] -= gains[i][b] * fit->matrix[b][a];
            }
            carried[i] = (carried[i] + (i == a)) * assumed[a];
            for (int j = 0; j < FR_CAMERA_UNKNOWNS; j++)
                covariance->m[i][j] += spread * gains[j][a];
        }
        for (int i = 0; i < FR_CAMERA_UNKNOWNS * FR_CAMERA_UNKNOWNS && !isnan(assumed[a]); i++)
            covariance->m[i / FR_CAMERA_UNKNOWNS][i % FR_CAMERA_UNKNOWNS] +=
                carried[i / FR_CAMERA_UNKNOWNS] * carried[i % FR_CAMERA_UNKNOWNS];
    }
    return true;
}

void fr_trust_marks(const fr_photo_marks *marks, fr_photo_solution *solution) {
    fr_photo_frame frame = solution->frame;
    fr_manhattan model = fr_manhattan_of_camera(frame, &solution->calibration.camera);
    fr_segment spare[6];
    fr_photo_axis axes[3];
    fr_vec3 points[3];
    fr_axes_as_lines(frame, marks->axes, spare, axes);
    fr_manhattan_points(&model, points);
    double rough =
        roughness(frame, axes, points, 3 + !marks->focal_length.given + 2 * marks->estimate_principal_point);
    double principal = marks->estimate_principal_point ? NAN
                       : marks->principal_point.given  ? 0
                                                       : FR_PRINCIPAL_ERROR;
    double assumed[FR_UNKNOWNS] = {
        NAN, NAN, NAN, marks->focal_length.given ? 0 : NAN, principal, principal, DISTORTION_ERROR};
    for (int i = FR_UNKNOWN_LEANS; i < FR_UNKNOWNS; i++)
        assumed[i] = AXIS_LEAN * sqrt(rough);
    fr_normal_equations fit, noise;
    linearize(frame, axes, &model, rough, &fit, &noise);
    fr_symmetric *covariance = &solution->covariance;
    *covariance = (fr_symmetric){.order = FR_CAMERA_UNKNOWNS};
    if (!carry_errors(&fit, &noise, assumed, covariance))
        for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++)
            covariance->m[i][i] = 1;
    /* Beyond a factor of 20 the linear model means nothing. */
    double reach = fmin(FR_INTERVAL_DEVIATIONS * sqrt(covariance->m[FR_UNKNOWN_FOCAL][FR_UNKNOWN_FOCAL]), 3);
    double growth = marks->focal_length.given ? 1 : fr_growth(reach);
    double focal = solution->calibration.camera.projection.intrinsics.fx;
    solution->focal_interval = (fr_interval){focal / growth, focal * growth};
}

/* By how much the variance of the focal length would fall: a Kalman update. */
static double gain_of(const fr_photo_solution *solution, const fr_manhattan *model, int axis, fr_segment line,
                      fr_vec3 point) {
    fr_axis_equations axes[3] = {0};
    fr_axis_add_line(&axes[axis], solution->frame, line, point, 0, 1);
    fr_normal_equations outer = fr_manhattan_equations(model, axes);
    const fr_symmetric *c = &solution->covariance;
    double variance = fr_marking_error(solution->frame) * fr_marking_error(solution->frame);
    double gain = 0;
    for (int i = 0; i < FR_CAMERA_UNKNOWNS; i++)
        for (int j = 0; j < FR_CAMERA_UNKNOWNS; j++) {
            variance += c->m[i][j] * outer.matrix[i][j];
            gain += c->m[FR_UNKNOWN_FOCAL][i] * outer.matrix[i][j] * c->m[j][FR_UNKNOWN_FOCAL];
        }
    return gain / variance;
}

int fr_photo_best_next_line(const fr_photo_solution *solution, fr_segment *line) {
    fr_manhattan model = fr_manhattan_of_camera(solution->frame, &solution->calibration.camera);
    fr_vec3 points[3];
    fr_manhattan_points(&model, points);
    double best = 0.01 * solution->covariance.m[FR_UNKNOWN_FOCAL][FR_UNKNOWN_FOCAL];
    int best_axis = -1;
    for (int choice = 0; choice < 27 && solution->focal_interval.low < solution->focal_interval.high;
         choice++) {
        int axis = choice / 9;
        int row = choice % 9 / 3;
        fr_vec3 middle = {0.7 * solution->half_size.x * (choice % 3 - 1),
                          0.7 * solution->half_size.y * (row - 1), 1};
        fr_segment tried = {line_toward(solution->frame, middle, fr_scale(points[axis], -1), 0.2).to,
                            line_toward(solution->frame, middle, points[axis], 0.2).to};
        double gain = gain_of(solution, &model, axis, tried, points[axis]);
        if (gain > best) {
            best = gain;
            best_axis = axis;
            *line = tried;
        }
    }
    return best_axis;
}
