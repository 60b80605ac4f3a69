#include "vision/manhattan/axes.h"

#include "math/mat3.h"

/* How each marked axis, by row, would suit each of the model's directions. */
typedef struct suitability {
    double misses[3][3];
    double agreement[3][3]; /* 1 if all its lines run the positive way, and -1 if all run against it */
} suitability;

static suitability suitability_of(const fr_manhattan_problem *problem, const fr_manhattan *model) {
    suitability s = {0};
    fr_vec3 points[3];
    fr_manhattan_points(model, points);
    for (int axis = 0; axis < 3; axis++) {
        const fr_photo_axis *marked = &problem->marked[axis];
        for (int k = 0; k < 3; k++) {
            s.misses[axis][k] = fr_marks_squared_miss(problem->frame, marked, points[k], model->distortion);
            for (size_t i = 0; i < marked->line_count; i++) {
                double vote = (i ? 1 : 1.5) / (double)marked->line_count; /* the first line breaks a tie */
                s.agreement[axis][k] +=
                    fr_segment_runs_toward(problem->frame, marked->lines[i], points[k]) ? vote : -vote;
            }
        }
    }
    return s;
}

/* People tilt a camera up and down far more than they roll it. */
static double naturalness(const fr_vec3 axes[3]) {
    return 8 * (-axes[2].y - fabs(axes[2].x)) + axes[0].x;
}

void fr_manhattan_name_axes(const fr_manhattan_problem *problem, fr_manhattan *model) {
    static const int orders[6][3] = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {1, 0, 2}, {0, 2, 1}, {2, 1, 0}};
    memset(model->leans, 0, sizeof model->leans);
    suitability s = suitability_of(problem, model);
    fr_mat3 rows = fr_mat3_transposed(&model->rotation);
    double least_miss = INFINITY;
    double best = -INFINITY;
    for (int choice = 0; choice < 24; choice++) {
        const int *order = orders[choice / 4];
        double signs[3] = {choice & 1 ? -1 : 1, choice & 2 ? -1 : 1, 0};
        signs[2] = signs[0] * signs[1] * (choice < 12 ? 1 : -1);
        fr_vec3 axes[3];
        double miss = 0;
        double merit = 0;
        for (int axis = 0; axis < 3; axis++) {
            axes[axis] = fr_scale(fr_mat3_column(&model->rotation, order[axis]), signs[axis]);
            miss += s.misses[axis][order[axis]];
            merit += 1000 * signs[axis] * s.agreement[axis][order[axis]];
        }
        merit += naturalness(axes);
        if (miss < least_miss || (miss == least_miss && merit > best)) {
            least_miss = miss;
            best = merit;
            rows = fr_mat3_from_rows(axes[0], axes[1], axes[2]);
        }
    }
    model->rotation = fr_mat3_transposed(&rows);
}
