#include "math/mat3.h"

#include "math/elementary.h"
#include "support/close.h"
#include "support/random.h"

Test(mat3, reads_a_rotation_vector_in_radians) {
    TEST_CLOSE(fr_mat3_from_rotation_vector((fr_vec3){0, 0, FR_PI / 2}), 1e-15,
               (fr_mat3){{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}});
    TEST_CLOSE(fr_mat3_from_rotation_vector((fr_vec3){0}), 0, (fr_mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
}

Test(mat3, takes_a_symmetric_stretch_out_of_a_rotation) {
    test_random random = {5};
    for (int i = 0; i < 200; i++) {
        fr_mat3 rotation = fr_mat3_from_rotation_vector(test_point(&random, 3));
        fr_vec3 s = test_point(&random, 0.3);
        fr_mat3 stretch = {{{1, s.x, s.y}, {s.x, 2, s.z}, {s.y, s.z, 0.7}}};
        fr_mat3 stretched = fr_mat3_multiply(&rotation, &stretch);
        cr_assert_gt(fr_mat3_orthonormal_error(&stretched), 0.1);
        TEST_CLOSE(fr_mat3_nearest_rotation(&stretched), 1e-14, rotation);
    }
}
