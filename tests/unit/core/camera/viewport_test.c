#include "camera/viewport.h"

#include "math/mat4.h"
#include "support/close.h"

static bool is_pixel(fr_pixel pixel, int x, int y) {
    return pixel.x == x && pixel.y == y;
}

Test(viewport, puts_the_view_on_the_outer_edges_of_its_pixels) {
    fr_mat4 mapping = fr_viewport_matrix((fr_rect){10, 20, 200, 100}, FR_RASTER_STANDARD);
    TEST_CLOSE(fr_mat4_point(&mapping, (fr_vec3){-1, 1, -1}), 0, (fr_vec3){9.5, 19.5, 0});
    TEST_CLOSE(fr_mat4_point(&mapping, (fr_vec3){1, -1, 1}), 0, (fr_vec3){209.5, 119.5, 1});
}

Test(viewport, keeps_the_edges_of_the_view_inside) {
    fr_rect viewport = {5, 5, 8, 6};
    for (fr_raster raster = FR_RASTER_STANDARD; raster <= FR_RASTER_CLASSIC; raster++) {
        cr_assert(is_pixel(fr_viewport_pixel(viewport, raster, (fr_vec4){2, 2, 0, 2}), 7, 0));
        cr_assert(is_pixel(fr_viewport_pixel(viewport, raster, (fr_vec4){-1 - 1e-15, -1, 0, 1}), 0, 5));
    }
}

Test(viewport, breaks_the_tie_at_the_centre_only_in_standard_mode) {
    fr_rect viewport = {0, 0, 8, 6};
    cr_assert(is_pixel(fr_viewport_pixel(viewport, FR_RASTER_STANDARD, (fr_vec4){0, 0, 0, 1}), 4, 2));
    cr_assert(is_pixel(fr_viewport_pixel(viewport, FR_RASTER_CLASSIC, (fr_vec4){0, 0, 0, 1}), 3, 3));
}

Test(viewport, steps_a_classic_line_alike_from_either_end) {
    static const int rows[] = {2, 1, 1, 0, 0};
    fr_rect viewport = {0, 0, 5, 3};
    fr_vec4 corner = {-1, -1, 0, 1};
    fr_vec4 beyond = {3, 3, 0, 1};
    fr_classic_line forward;
    fr_classic_line backward;
    cr_assert(fr_classic_line_setup(viewport, corner, beyond, &forward));
    cr_assert(fr_classic_line_setup(viewport, beyond, corner, &backward));
    cr_assert(forward.steps == 4 && forward.t_in == 0 && forward.t_out == 0.5);
    for (int step = 0; step <= 4; step++) {
        cr_assert(is_pixel(fr_classic_line_pixel(&forward, step), step, rows[step]));
        cr_assert(is_pixel(fr_classic_line_pixel(&backward, 4 - step), step, rows[step]));
    }
    cr_assert_not(fr_classic_line_setup(viewport, beyond, (fr_vec4){2, 0, 0, 1}, &forward));
}
