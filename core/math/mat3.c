#include "math/mat3.h"

#include "math/elementary.h"

fr_mat3 fr_mat3_from_mat4(const fr_mat4 *matrix) {
    return fr_mat3_from_rows(fr_xyz(fr_mat4_row(matrix, 0)), fr_xyz(fr_mat4_row(matrix, 1)),
                             fr_xyz(fr_mat4_row(matrix, 2)));
}

fr_mat4 fr_mat4_from_mat3(const fr_mat3 *linear, fr_vec3 translation) {
    return fr_mat4_from_rows(fr_extend(fr_mat3_row(linear, 0), translation.x),
                             fr_extend(fr_mat3_row(linear, 1), translation.y),
                             fr_extend(fr_mat3_row(linear, 2), translation.z), (fr_vec4){0, 0, 0, 1});
}

fr_mat3 fr_mat3_transposed(const fr_mat3 *matrix) {
    return fr_mat3_from_rows(fr_mat3_column(matrix, 0), fr_mat3_column(matrix, 1), fr_mat3_column(matrix, 2));
}

fr_mat3 fr_mat3_multiply(const fr_mat3 *a, const fr_mat3 *b) {
    fr_mat3 product;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            product.m[row][column] = fr_dot(fr_mat3_row(a, row), fr_mat3_column(b, column));
    return product;
}

double fr_mat3_determinant(const fr_mat3 *matrix) {
    fr_mat4 whole = fr_mat4_from_mat3(matrix, (fr_vec3){0});
    return fr_mat4_determinant3(&whole);
}

bool fr_mat3_invert(const fr_mat3 *matrix, fr_mat3 *inverse) {
    fr_mat4 whole = fr_mat4_from_mat3(matrix, (fr_vec3){0});
    fr_mat4 whole_inverse;
    if (!fr_mat4_invert(&whole, &whole_inverse))
        return false;
    *inverse = fr_mat3_from_mat4(&whole_inverse);
    return true;
}

fr_mat3 fr_mat3_from_rotation_vector(fr_vec3 vector) {
    double radians = fr_length(vector);
    fr_mat4 rotation = radians == 0 ? fr_mat4_identity() : fr_mat4_rotation(vector, radians * (180 / FR_PI));
    return fr_mat3_from_mat4(&rotation);
}

double fr_mat3_orthonormal_error(const fr_mat3 *matrix) {
    double worst = 0;
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++) {
            double error = fabs(fr_dot(fr_mat3_row(matrix, i), fr_mat3_row(matrix, j)) - (i == j));
            worst = isnan(error) ? INFINITY : fmax(worst, error);
        }
    return worst;
}

/* Higham, "Computing the polar decomposition with applications", 1986: average with the inverse transpose. */
fr_mat3 fr_mat3_nearest_rotation(const fr_mat3 *matrix) {
    fr_mat3 rotation = *matrix;
    fr_mat3 inverse;
    for (int round = 0; round < 64; round++) {
        if (fr_mat3_orthonormal_error(&rotation) < 1e-15 || !fr_mat3_invert(&rotation, &inverse))
            break;
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++)
                rotation.m[row][column] = (rotation.m[row][column] + inverse.m[column][row]) / 2;
    }
    return rotation;
}
