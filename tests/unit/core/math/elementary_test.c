#include <criterion/criterion.h>
#include <math.h>

#include "math/elementary.h"
#include "math/srgb.h"
#include "support/random.h"

static const long double RADIANS = 3.141592653589793238462643383279502884L / 180;

Test(elementary, agrees_with_the_c_library) {
    test_random random = {1};
    for (int i = 0; i < 20000; i++) {
        double angle = test_uniform(&random, -1000, 1000);
        cr_assert_leq(fabsl(fr_sin(angle) - sinl(angle * RADIANS)), 4e-16);
        cr_assert_leq(fabsl(fr_cos(angle) - cosl(angle * RADIANS)), 4e-16);
        fr_vec3 p = test_point(&random, 10);
        cr_assert_leq(fabsl(fr_atan2(p.y, p.x) - atan2l(p.y, p.x) / RADIANS), 1e-13);
        cr_assert_leq(fabs(fr_pow(fabs(p.x), p.y) / pow(fabs(p.x), p.y) - 1), 5e-14);
    }
}

Test(elementary, is_exact_at_right_angles) {
    static const double sines[] = {0, 1, 0, -1};
    for (int quarter = -8; quarter <= 8; quarter++) {
        cr_assert_eq(fr_sin(90.0 * quarter), sines[(quarter + 8) % 4]);
        cr_assert_eq(fr_cos(90.0 * quarter), sines[(quarter + 9) % 4]);
    }
    cr_assert_eq(fr_tan(45), 1);
    cr_assert_eq(fr_tan(135), -1);
    cr_assert_eq(fr_atan2(0, -1), 180);
    cr_assert_eq(fr_atan2(-2, 0), -90);
}

Test(srgb, follows_the_standard_and_returns_every_byte) {
    cr_assert_float_eq(fr_linear_from_srgb(0.5), 0.21404114, 1e-8);
    cr_assert_eq(fr_linear_from_srgb(1), 1);
    for (int byte = 0; byte < 256; byte++)
        cr_assert_float_eq(255 * fr_srgb_from_linear(fr_linear_from_byte()[byte]), byte, 1e-3);
}
