/* The geometry of photographs, as a C program sees it, against a camera that is known. */
#include <frusta.h>
#include <math.h>

#include "checks.h"

enum { WIDTH = 640, HEIGHT = 480, FOCAL = 600 };

/* OpenCV's R and t. The camera is turned about z and looks down, both by the angles of a 3-4-5 triangle. */
static const double POSE[3][4] = {{0.8, -0.6, 0, -1}, {-0.36, -0.48, -0.8, 2}, {0.48, 0.64, -0.6, 9}};

static fr_job job;

static fr_vec2 pixel_of(double x, double y, double z) {
    double seen[3];
    for (int row = 0; row < 3; row++)
        seen[row] = POSE[row][0] * x + POSE[row][1] * y + POSE[row][2] * z + POSE[row][3];
    return (fr_vec2){319.5 + FOCAL * seen[0] / seen[2], 239.5 + FOCAL * seen[1] / seen[2]};
}

/* Two edges of a cube of side 3 along x, and two along y. */
static fr_photo_marks marks_of_cube(void) {
    static fr_segment lines[2][2];
    static fr_known_length side;
    for (int i = 0; i < 2; i++) {
        lines[0][i] = (fr_segment){pixel_of(0, 3 * i, 0), pixel_of(3, 3 * i, 0)};
        lines[1][i] = (fr_segment){pixel_of(3 * i, 0, 0), pixel_of(3 * i, 3, 0)};
    }
    side = (fr_known_length){lines[0][0], 3};
    return (fr_photo_marks){WIDTH,
                            HEIGHT,
                            {{lines[0], .line_count = 2}, {lines[1], .line_count = 2}},
                            .origin = {true, pixel_of(0, 0, 0)},
                            .lengths = &side,
                            .length_count = 1};
}

Test(photo, marks_give_the_camera_and_lengths_on_the_ground) {
    fr_photo_marks marks = marks_of_cube();
    fr_calibration found;
    double length;
    OK(fr_calibrate(&job, &marks, &found));
    cr_expect_float_eq(found.camera.projection.intrinsics.fx, FOCAL, 1e-6);
    for (int i = 0; i < 9; i++)
        cr_expect_float_eq(found.camera.rotation.m[i / 3][i % 3], POSE[i / 3][i % 3], 1e-6);
    OK(fr_measure(&job, &found, (fr_segment){pixel_of(1, 0, 0), pixel_of(4, 4, 0)}, &length));
    cr_expect_float_eq(length, 5, 1e-6);
}

Test(photo, a_solution_says_how_far_to_trust_it) {
    fr_photo_marks marks = marks_of_cube();
    fr_photo_solution *solution = fr_photo_solve(&job, &marks, NULL);
    OK(solution);
    fr_interval focal = fr_photo_focal_interval(solution);
    cr_expect(FOCAL / 2.0 < focal.low && focal.low < FOCAL && FOCAL < focal.high && focal.high < 2 * FOCAL);
    cr_expect(fr_photo_origin(solution).x == marks.origin.value.x &&
              fr_photo_origin(solution).y == marks.origin.value.y);
    cr_expect_eq(fr_photo_distortion(solution), 0);
    cr_assert_eq(fr_photo_used_axis(solution, 1).line_count, 2);
    cr_expect_eq(fr_photo_used_axis(solution, 1).lines[1].to.x, pixel_of(3, 3, 0).x);
    cr_expect_eq(fr_photo_used_axis(solution, 2).line_count, 0);

    double height;
    fr_interval range;
    OK(fr_photo_measure(&job, solution, (fr_segment){pixel_of(1, 2, 0), pixel_of(1, 2, 1.5)}, true, &height,
                        &range));
    cr_expect_float_eq(height, 1.5, 1e-6);
    cr_expect(range.low < 1.5 && 1.5 < range.high);
    fr_photo_solution_destroy(solution);
}

Test(photo, the_best_next_line_runs_along_its_axis) {
    fr_photo_marks marks = marks_of_cube();
    fr_photo_solution *solution = fr_photo_solve(&job, &marks, NULL);
    OK(solution);
    fr_segment line;
    int axis = fr_photo_best_next_line(solution, &line);
    fr_photo_solution_destroy(solution);
    cr_assert(axis >= 0 && axis < 3);
    double toward_x = 319.5 + FOCAL * POSE[0][axis] / POSE[2][axis] - line.from.x;
    double toward_y = 239.5 + FOCAL * POSE[1][axis] / POSE[2][axis] - line.from.y;
    double turn = atan2(toward_y, toward_x) - atan2(line.to.y - line.from.y, line.to.x - line.from.x);
    cr_expect_float_eq(sin(turn), 0, 1e-6);
}

Test(photo, options_without_their_size_are_not_passed_over) {
    fr_photo_marks marks = marks_of_cube();
    FAILS(fr_photo_solve(&job, &marks, &(fr_photo_options){.expected_focal_length = FOCAL}), FR_INVALID_VALUE,
          "`size`");
    fr_photo_solution *solution = fr_photo_solve(&job, &marks, &(fr_photo_options){0});
    OK(solution);
    fr_photo_solution_destroy(solution);
}

Test(photo, upright_makes_verticals_vertical) {
    fr_photo_marks marks = marks_of_cube();
    fr_calibration found;
    fr_image size = {WIDTH, HEIGHT, NULL};
    fr_mat3 matrix;
    OK(fr_calibrate(&job, &marks, &found) &&
       fr_upright(&job, &found.camera, &size, &size, FR_UPRIGHT_WHOLE, &matrix));
    for (int x = -2; x <= 4; x += 6) {
        fr_vec2 foot = fr_homography_apply(&matrix, pixel_of(x, 1, 0));
        fr_vec2 top = fr_homography_apply(&matrix, pixel_of(x, 1, 2));
        cr_expect_float_eq(top.x, foot.x, 1e-4);
        cr_expect_lt(top.y, foot.y);
    }
}

Test(photo, four_points_of_the_ground_fix_all_the_others) {
    fr_vec2 ground[] = {{0, 0}, {3, 0}, {3, 3}, {0, 3}};
    fr_vec2 pixels[4];
    for (int i = 0; i < 4; i++)
        pixels[i] = pixel_of(ground[i].x, ground[i].y, 0);
    fr_homography fit;
    OK(fr_homography_fit(&job, FR_HOMOGRAPHY_PROJECTIVE, pixels, ground, 4, &fit));
    fr_vec2 point = fr_homography_apply(&fit.matrix, pixel_of(5, -1, 0));
    cr_expect(fabs(point.x - 5) < 1e-6 && fabs(point.y + 1) < 1e-6, "(%g, %g)", point.x, point.y);
    FAILS(fr_homography_fit(&job, FR_HOMOGRAPHY_PROJECTIVE, pixels, ground, 3, &fit), FR_INVALID_VALUE,
          "at least 4");
}
