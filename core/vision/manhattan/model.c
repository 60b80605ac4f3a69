#include "vision/manhattan/model.h"

#include "math/mat3.h"

fr_manhattan fr_manhattan_of_camera(fr_photo_frame frame, const fr_camera *camera) {
    fr_intrinsics k = camera->projection.intrinsics;
    fr_vec3 p = fr_photo_point(frame, (fr_vec2){k.cx, k.cy});
    return (fr_manhattan){camera->rotation, k.fx / frame.unit, .principal_point = {p.x, p.y}};
}

static fr_vec3 direction_of(const fr_manhattan *model, int axis) {
    fr_vec3 lean = fr_add(fr_scale(fr_mat3_column(&model->rotation, (axis + 1) % 3), model->leans[axis].x),
                          fr_scale(fr_mat3_column(&model->rotation, (axis + 2) % 3), model->leans[axis].y));
    return fr_add(fr_mat3_column(&model->rotation, axis), lean);
}

static fr_vec3 project(double focal, fr_vec2 principal_point, fr_vec3 d) {
    return (fr_vec3){focal * d.x + principal_point.x * d.z, focal * d.y + principal_point.y * d.z, d.z};
}

void fr_manhattan_points(const fr_manhattan *model, fr_vec3 points[3]) {
    for (int axis = 0; axis < 3; axis++)
        points[axis] = project(model->focal, model->principal_point, direction_of(model, axis));
}

void fr_manhattan_move(fr_manhattan *model, const double change[FR_UNKNOWNS]) {
    fr_mat3 turn = fr_mat3_from_rotation_vector((fr_vec3){change[0], change[1], change[2]});
    model->rotation = fr_mat3_multiply(&turn, &model->rotation);
    model->focal *= fr_growth(change[FR_UNKNOWN_FOCAL]);
    model->principal_point.x += change[FR_UNKNOWN_PRINCIPAL];
    model->principal_point.y += change[FR_UNKNOWN_PRINCIPAL + 1];
    model->distortion += change[FR_UNKNOWN_DISTORTION];
    for (int axis = 0; axis < 3; axis++) {
        model->leans[axis].x += change[FR_UNKNOWN_LEANS + 2 * axis];
        model->leans[axis].y += change[FR_UNKNOWN_LEANS + 2 * axis + 1];
    }
}

/* An axis depends on the unknowns before the leans, and on its own two. */
enum { AXIS_UNKNOWNS = FR_UNKNOWN_LEANS + 2 };

/* How each of them moves the vanishing point and the distortion. */
static void differentiate(const fr_manhattan *model, int axis, double rates[AXIS_UNKNOWNS][4]) {
    double focal = model->focal;
    fr_vec3 d = direction_of(model, axis);
    fr_vec2 p = model->principal_point;
    fr_vec3 moves[AXIS_UNKNOWNS] = {project(focal, p, (fr_vec3){0, -d.z, d.y}),
                                    project(focal, p, (fr_vec3){d.z, 0, -d.x}),
                                    project(focal, p, (fr_vec3){-d.y, d.x, 0}),
                                    {focal * d.x, focal * d.y, 0},
                                    {d.z, 0, 0},
                                    {0, d.z, 0},
                                    {0, 0, 0},
                                    project(focal, p, fr_mat3_column(&model->rotation, (axis + 1) % 3)),
                                    project(focal, p, fr_mat3_column(&model->rotation, (axis + 2) % 3))};
    for (int i = 0; i < AXIS_UNKNOWNS; i++) {
        rates[i][0] = moves[i].x;
        rates[i][1] = moves[i].y;
        rates[i][2] = moves[i].z;
        rates[i][3] = i == FR_UNKNOWN_DISTORTION;
    }
}

static double dot4(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

fr_normal_equations fr_manhattan_equations(const fr_manhattan *model, const fr_axis_equations axes[3]) {
    fr_normal_equations all = {0};
    for (int axis = 0; axis < 3; axis++) {
        double rates[AXIS_UNKNOWNS][4];
        differentiate(model, axis, rates);
        for (int i = 0; i < AXIS_UNKNOWNS; i++) {
            int row = i < FR_UNKNOWN_LEANS ? i : i + 2 * axis;
            double product[4] = {0};
            for (int a = 0; a < 4; a++)
                for (int b = 0; b < 4; b++)
                    product[a] += axes[axis].matrix[a > b ? a : b][a > b ? b : a] * rates[i][b];
            for (int j = 0; j < AXIS_UNKNOWNS; j++)
                all.matrix[row][j < FR_UNKNOWN_LEANS ? j : j + 2 * axis] += dot4(product, rates[j]);
            all.gradient[row] += dot4(axes[axis].gradient, rates[i]);
        }
    }
    return all;
}

bool fr_equations_factor(fr_normal_equations *equations) {
    double(*m)[FR_UNKNOWNS] = equations->matrix;
    for (int i = 0; i < FR_UNKNOWNS; i++)
        for (int j = 0; j <= i; j++) {
            double rest = m[i][j];
            for (int k = 0; k < j; k++)
                rest -= m[i][k] * m[j][k];
            if (j == i && !(rest > 0 && isfinite(rest)))
                return false;
            m[i][j] = j == i ? sqrt(rest) : rest / m[j][j];
        }
    return true;
}

void fr_equations_solve(const fr_normal_equations *factored, double vector[FR_UNKNOWNS]) {
    for (int i = 0; i < FR_UNKNOWNS; i++) {
        for (int k = 0; k < i; k++)
            vector[i] -= factored->matrix[i][k] * vector[k];
        vector[i] /= factored->matrix[i][i];
    }
    for (int i = FR_UNKNOWNS - 1; i >= 0; i--) {
        for (int k = i + 1; k < FR_UNKNOWNS; k++)
            vector[i] -= factored->matrix[k][i] * vector[k];
        vector[i] /= factored->matrix[i][i];
    }
}
