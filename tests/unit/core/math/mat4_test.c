#include "math/mat4.h"

#include "support/close.h"
#include "support/random.h"

static fr_mat4 random_matrix(test_random *random) {
    fr_mat4 matrix;
    for (int i = 0; i < 16; i++)
        matrix.m[i / 4][i % 4] = test_uniform(random, -2, 2);
    return matrix;
}

Test(mat4, multiplies_so_that_the_right_factor_comes_first) {
    fr_mat4 move = fr_mat4_translation((fr_vec3){1, 2, 3});
    fr_mat4 grow = fr_mat4_scaling((fr_vec3){2, 3, 4});
    fr_mat4 both = fr_mat4_multiply(&move, &grow);
    TEST_CLOSE(fr_mat4_point(&both, (fr_vec3){1, 1, 1}), 0, (fr_vec3){3, 5, 7});
    TEST_CLOSE(fr_mat4_direction(&both, (fr_vec3){1, 1, 1}), 0, (fr_vec3){2, 3, 4});
    cr_assert_eq(fr_mat4_determinant3(&both), 24);
}

Test(mat4, turns_counter_clockwise) {
    fr_mat4 quarter = fr_mat4_rotation((fr_vec3){0, 0, 5}, 90);
    TEST_CLOSE(fr_mat4_point(&quarter, (fr_vec3){1, 0, 2}), 0, (fr_vec3){0, 1, 2});
    fr_mat4 third = fr_mat4_rotation((fr_vec3){1, 1, 1}, 120);
    TEST_CLOSE(fr_mat4_point(&third, (fr_vec3){1, 2, 3}), 1e-14, (fr_vec3){3, 1, 2});
    TEST_CLOSE(fr_mat4_from_quaternion((fr_vec4){2, 2, 2, 2}), 1e-15, third);
}

Test(mat4, inverts_at_any_scale) {
    test_random random = {2};
    for (int i = 0; i < 500; i++) {
        fr_mat4 matrix = random_matrix(&random);
        fr_mat4 rows = fr_mat4_scaling((fr_vec3){1e-12, 1, 1e9});
        fr_mat4 inverse;
        matrix = fr_mat4_multiply(&rows, &matrix);
        cr_assert(fr_mat4_invert(&matrix, &inverse));
        TEST_CLOSE(fr_mat4_multiply(&inverse, &matrix), 1e-9, fr_mat4_identity());
    }
}

Test(mat4, knows_a_singular_matrix_through_its_rounding) {
    test_random random = {3};
    fr_mat4 inverse;
    for (int i = 0; i < 500; i++) {
        fr_mat4 matrix = random_matrix(&random);
        for (int column = 0; column < 4; column++)
            matrix.m[1][column] = 0.3 * matrix.m[0][column] - 1.7 * matrix.m[3][column];
        cr_assert_not(fr_mat4_invert(&matrix, &inverse));
    }
    fr_mat4 endless = fr_mat4_translation((fr_vec3){INFINITY, 0, 0});
    cr_assert_not(fr_mat4_is_finite(&endless));
    cr_assert_not(fr_mat4_invert(&endless, &inverse));
}

Test(mat4, carries_planes_and_normals) {
    test_random random = {4};
    for (int i = 0; i < 100; i++) {
        fr_mat4 matrix = random_matrix(&random);
        fr_vec3 a = test_point(&random, 1);
        fr_vec3 b = test_point(&random, 1);
        fr_vec4 plane = fr_extend(a, 0.5);
        TEST_CLOSE(fr_dot4(fr_mat4_pull_plane(&matrix, plane), fr_extend(b, 1)), 1e-13,
                   fr_dot4(plane, fr_mat4_apply(&matrix, fr_extend(b, 1))));
        fr_mat4 cofactors = fr_mat4_cofactors3(&matrix);
        TEST_CLOSE(fr_mat4_direction(&cofactors, fr_cross(a, b)), 1e-13,
                   fr_cross(fr_mat4_direction(&matrix, a), fr_mat4_direction(&matrix, b)));
    }
}

Test(mat4, mends_only_rounding_in_the_last_row) {
    fr_mat4 matrix = fr_mat4_identity();
    matrix.m[3][3] = 0.9999999999999998;
    cr_assert(fr_mat4_make_affine(&matrix));
    TEST_CLOSE(matrix, 0, fr_mat4_identity());
    matrix.m[3][0] = 0.01;
    cr_assert_not(fr_mat4_make_affine(&matrix));
}
