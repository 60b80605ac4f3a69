/* 3x3 matrices in double precision: rotations, and maps of the projective plane. */
#ifndef FR_MATH_MAT3_H
#define FR_MATH_MAT3_H

#include "math/mat4.h"

static inline fr_mat3 fr_mat3_from_rows(fr_vec3 x, fr_vec3 y, fr_vec3 z) {
    return (fr_mat3){{{x.x, x.y, x.z}, {y.x, y.y, y.z}, {z.x, z.y, z.z}}};
}

static inline fr_vec3 fr_mat3_row(const fr_mat3 *a, int row) {
    return (fr_vec3){a->m[row][0], a->m[row][1], a->m[row][2]};
}

static inline fr_vec3 fr_mat3_column(const fr_mat3 *a, int column) {
    return (fr_vec3){a->m[0][column], a->m[1][column], a->m[2][column]};
}

static inline fr_vec3 fr_mat3_apply(const fr_mat3 *a, fr_vec3 v) {
    return (fr_vec3){fr_dot(fr_mat3_row(a, 0), v), fr_dot(fr_mat3_row(a, 1), v), fr_dot(fr_mat3_row(a, 2), v)};
}

/* The upper-left part. */
fr_mat3 fr_mat3_from_mat4(const fr_mat4 *matrix);
/* The linear map, then the translation. */
fr_mat4 fr_mat4_from_mat3(const fr_mat3 *linear, fr_vec3 translation);

fr_mat3 fr_mat3_transposed(const fr_mat3 *matrix);
/* a * b: b is applied first. */
fr_mat3 fr_mat3_multiply(const fr_mat3 *a, const fr_mat3 *b);
double fr_mat3_determinant(const fr_mat3 *matrix);
/* False if the matrix is singular, as for fr_mat4_invert. */
bool fr_mat3_invert(const fr_mat3 *matrix, fr_mat3 *inverse);

/* From OpenCV's rotation vector: the axis times the angle in radians. */
fr_mat3 fr_mat3_from_rotation_vector(fr_vec3 vector);
/* The largest difference between the dot products of its rows and those of a rotation or a mirror. */
double fr_mat3_orthonormal_error(const fr_mat3 *matrix);
/* The nearest rotation, for a matrix with a positive determinant. */
fr_mat3 fr_mat3_nearest_rotation(const fr_mat3 *matrix);

#endif
