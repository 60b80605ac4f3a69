/* 4x4 matrices in double precision. Angles are degrees. */
#ifndef FR_MATH_MAT4_H
#define FR_MATH_MAT4_H

#include "math/vec.h"

fr_mat4 fr_mat4_identity(void);
fr_mat4 fr_mat4_translation(fr_vec3 offset);
fr_mat4 fr_mat4_scaling(fr_vec3 factors);
/* Counter-clockwise about an axis that is not zero, seen from its tip. */
fr_mat4 fr_mat4_rotation(fr_vec3 axis, double angle);
/* From (x, y, z, w) of any length but zero. */
fr_mat4 fr_mat4_from_quaternion(fr_vec4 quaternion);
fr_mat4 fr_mat4_from_rows(fr_vec4 x, fr_vec4 y, fr_vec4 z, fr_vec4 w);

/* a * b: b is applied first. */
fr_mat4 fr_mat4_multiply(const fr_mat4 *a, const fr_mat4 *b);
/* False if the matrix is singular to working precision, whatever the scale of its rows and columns. */
bool fr_mat4_invert(const fr_mat4 *matrix, fr_mat4 *inverse);
/* Of the upper-left 3x3 part: negative for a mirror. */
double fr_mat4_determinant3(const fr_mat4 *matrix);
/* The cofactors of the upper-left 3x3 part, which take the cross product of two edges to that of the
 * transformed edges, also where the matrix is singular. */
fr_mat4 fr_mat4_cofactors3(const fr_mat4 *matrix);
bool fr_mat4_is_finite(const fr_mat4 *matrix);
bool fr_mat4_equal(const fr_mat4 *a, const fr_mat4 *b);
/* Makes the last row 0, 0, 0, 1, unless it is off by more than the rounding of another program's inverse. */
bool fr_mat4_make_affine(fr_mat4 *matrix);

static inline fr_vec4 fr_mat4_row(const fr_mat4 *a, int row) {
    return (fr_vec4){a->m[row][0], a->m[row][1], a->m[row][2], a->m[row][3]};
}

static inline fr_vec4 fr_mat4_column(const fr_mat4 *a, int column) {
    return (fr_vec4){a->m[0][column], a->m[1][column], a->m[2][column], a->m[3][column]};
}

static inline fr_vec4 fr_mat4_apply(const fr_mat4 *a, fr_vec4 v) {
    return (fr_vec4){fr_dot4(fr_mat4_row(a, 0), v), fr_dot4(fr_mat4_row(a, 1), v),
                     fr_dot4(fr_mat4_row(a, 2), v), fr_dot4(fr_mat4_row(a, 3), v)};
}

/* For an affine matrix. */
static inline fr_vec3 fr_mat4_point(const fr_mat4 *a, fr_vec3 point) {
    return fr_xyz(fr_mat4_apply(a, fr_extend(point, 1)));
}

static inline fr_vec3 fr_mat4_direction(const fr_mat4 *a, fr_vec3 direction) {
    return fr_xyz(fr_mat4_apply(a, fr_extend(direction, 0)));
}

/* Takes a plane in the space that the matrix maps to, and gives it in the space that it maps from. */
static inline fr_vec4 fr_mat4_pull_plane(const fr_mat4 *a, fr_vec4 plane) {
    return (fr_vec4){fr_dot4(plane, fr_mat4_column(a, 0)), fr_dot4(plane, fr_mat4_column(a, 1)),
                     fr_dot4(plane, fr_mat4_column(a, 2)), fr_dot4(plane, fr_mat4_column(a, 3))};
}

#endif
