#include "math/mat4.h"

#include "base/macros.h"
#include "math/elementary.h"

fr_mat4 fr_mat4_identity(void) {
    return fr_mat4_scaling((fr_vec3){1, 1, 1});
}

fr_mat4 fr_mat4_translation(fr_vec3 offset) {
    return (fr_mat4){{{1, 0, 0, offset.x}, {0, 1, 0, offset.y}, {0, 0, 1, offset.z}, {0, 0, 0, 1}}};
}

fr_mat4 fr_mat4_scaling(fr_vec3 factors) {
    return (fr_mat4){{{factors.x, 0, 0, 0}, {0, factors.y, 0, 0}, {0, 0, factors.z, 0}, {0, 0, 0, 1}}};
}

/* Rodrigues' formula, which is exact for quarter turns about the axes. */
fr_mat4 fr_mat4_rotation(fr_vec3 axis, double angle) {
    fr_vec3 a = fr_unit(axis);
    double c = fr_cos(angle);
    fr_vec3 s = fr_scale(a, fr_sin(angle));
    fr_vec3 t = fr_scale(a, 1 - c);
    return (fr_mat4){{{t.x * a.x + c, t.x * a.y - s.z, t.x * a.z + s.y, 0},
                      {t.y * a.x + s.z, t.y * a.y + c, t.y * a.z - s.x, 0},
                      {t.z * a.x - s.y, t.z * a.y + s.x, t.z * a.z + c, 0},
                      {0, 0, 0, 1}}};
}

fr_mat4 fr_mat4_from_quaternion(fr_vec4 quaternion) {
    fr_vec4 q = quaternion;
    double s = 2 / fr_dot4(q, q);
    return (fr_mat4){
        {{1 - s * (q.y * q.y + q.z * q.z), s * (q.x * q.y - q.z * q.w), s * (q.x * q.z + q.y * q.w), 0},
         {s * (q.x * q.y + q.z * q.w), 1 - s * (q.x * q.x + q.z * q.z), s * (q.y * q.z - q.x * q.w), 0},
         {s * (q.x * q.z - q.y * q.w), s * (q.y * q.z + q.x * q.w), 1 - s * (q.x * q.x + q.y * q.y), 0},
         {0, 0, 0, 1}}};
}

fr_mat4 fr_mat4_from_rows(fr_vec4 x, fr_vec4 y, fr_vec4 z, fr_vec4 w) {
    return (fr_mat4){{{x.x, x.y, x.z, x.w}, {y.x, y.y, y.z, y.w}, {z.x, z.y, z.z, z.w}, {w.x, w.y, w.z, w.w}}};
}

fr_mat4 fr_mat4_multiply(const fr_mat4 *a, const fr_mat4 *b) {
    fr_mat4 product;
    FR_UNROLL
    for (int row = 0; row < 4; row++) {
        FR_UNROLL
        for (int column = 0; column < 4; column++)
            product.m[row][column] = fr_dot4(fr_mat4_row(a, row), fr_mat4_column(b, column));
    }
    return product;
}

/* The signed minor that leaves out one row and one column. `size` gets the sum of its terms' magnitudes. */
static double cofactor(const fr_mat4 *a, int row, int column, double *size) {
    static const int others[4][3] = {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}};
    const int *r = others[row];
    const int *c = others[column];
    double sum = 0;
    *size = 0;
    for (int i = 0; i < 3; i++) {
        double first = a->m[r[0]][c[i]];
        double down = a->m[r[1]][c[(i + 1) % 3]] * a->m[r[2]][c[(i + 2) % 3]];
        double up = a->m[r[1]][c[(i + 2) % 3]] * a->m[r[2]][c[(i + 1) % 3]];
        sum += first * (down - up);
        *size += fabs(first) * (fabs(down) + fabs(up));
    }
    return (row + column) % 2 ? -sum : sum;
}

/* Cramer's rule. A determinant that is tiny beside its own terms is rounding error, and that ratio does not
 * change when a row or column is scaled. */
bool fr_mat4_invert(const fr_mat4 *matrix, fr_mat4 *inverse) {
    fr_mat4 adjugate;
    double determinant = 0;
    double terms = 0;
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++) {
            double size;
            adjugate.m[column][row] = cofactor(matrix, row, column, &size);
            if (row == 3) {
                determinant += matrix->m[row][column] * adjugate.m[column][row];
                terms += fabs(matrix->m[row][column]) * size;
            }
        }
    if (!(fabs(determinant) > 1e-13 * terms))
        return false;
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++)
            inverse->m[row][column] = adjugate.m[row][column] / determinant;
    return fr_mat4_is_finite(inverse);
}

double fr_mat4_determinant3(const fr_mat4 *matrix) {
    return fr_dot(fr_xyz(fr_mat4_row(matrix, 0)),
                  fr_cross(fr_xyz(fr_mat4_row(matrix, 1)), fr_xyz(fr_mat4_row(matrix, 2))));
}

fr_mat4 fr_mat4_cofactors3(const fr_mat4 *matrix) {
    fr_vec3 x = fr_xyz(fr_mat4_row(matrix, 0));
    fr_vec3 y = fr_xyz(fr_mat4_row(matrix, 1));
    fr_vec3 z = fr_xyz(fr_mat4_row(matrix, 2));
    return fr_mat4_from_rows(fr_extend(fr_cross(y, z), 0), fr_extend(fr_cross(z, x), 0),
                             fr_extend(fr_cross(x, y), 0), (fr_vec4){0, 0, 0, 1});
}

bool fr_mat4_is_finite(const fr_mat4 *matrix) {
    for (int i = 0; i < 16; i++)
        if (!isfinite(matrix->m[i / 4][i % 4]))
            return false;
    return true;
}

bool fr_mat4_make_affine(fr_mat4 *matrix) {
    fr_vec4 last = fr_mat4_row(matrix, 3);
    if (!(fr_length(fr_xyz(last)) + fabs(last.w - 1) < 1e-6))
        return false;
    for (int column = 0; column < 4; column++)
        matrix->m[3][column] = column == 3;
    return true;
}

bool fr_mat4_equal(const fr_mat4 *a, const fr_mat4 *b) {
    for (int i = 0; i < 16; i++)
        if (a->m[i / 4][i % 4] != b->m[i / 4][i % 4])
            return false;
    return true;
}
