#include <criterion/criterion.h>

#include "frusta/photo.h"
#include "io/images/png.h"
#include "io/photo/fspy.h"
#include "io/photo/photograph.h"
#include "math/vec.h"
#include "support/work.h"

enum { WIDTH = 200, HEIGHT = 150, SAMPLES = 4 };

static uint8_t pixels[HEIGHT][WIDTH][4];
static const fr_image picture = {WIDTH, HEIGHT, (uint8_t *)pixels};

static void paint(bool (*is_bright)(double x, double y)) {
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH, y = i / WIDTH, grey = 40;
        for (int row = 0; row < SAMPLES; row++)
            for (int column = 0; column < SAMPLES; column++)
                grey += 10 * is_bright(x + (column + 0.5) / SAMPLES - 0.5, y + (row + 0.5) / SAMPLES - 0.5);
        memcpy(pixels[y][x], (uint8_t[]){(uint8_t)grey, (uint8_t)grey, (uint8_t)grey, 255}, 4);
    }
}

static double turn;

static double distance_from_edge(double x, double y) {
    return (x - 100.3) * cos(turn) + (y - 70.1) * sin(turn);
}

static bool is_beyond_edge(double x, double y) {
    return distance_from_edge(x, y) > 0;
}

Test(edges, a_straight_edge_is_found_whole_and_to_a_tenth_of_a_pixel_at_any_angle) {
    for (int degrees = 3; degrees < 360; degrees += 11) {
        turn = degrees * M_PI / 180;
        paint(is_beyond_edge);
        fr_edges *edges = fr_edges_find(&(fr_job){0}, &picture);
        cr_assert_geq(fr_edges_count(edges), 1, "at %d degrees", degrees);
        fr_segment found = fr_edges_segment(edges, 0);
        fr_vec2 span = fr_sub2(found.to, found.from);
        cr_expect_gt(sqrt(fr_dot2(span, span)), 138, "at %d degrees", degrees);
        cr_expect_lt(fabs(distance_from_edge(found.from.x, found.from.y)), 0.1, "at %d degrees", degrees);
        cr_expect_lt(fabs(distance_from_edge(found.to.x, found.to.y)), 0.1, "at %d degrees", degrees);
        fr_edges_destroy(edges);
    }
}

/* A chequered floor, 3 below a camera with a focal length of 180 that looks 37 degrees down and 37 aside. */
static bool is_white_tile(double x, double y) {
    double right = (x - 99.5) / 180, down = (y - 74.5) / 180;
    double reach = 3 / (0.6 + 0.8 * down), across = right * reach, ahead = (0.8 - 0.6 * down) * reach;
    return ((int)floor(0.8 * across - 0.6 * ahead) + (int)floor(0.6 * across + 0.8 * ahead)) & 1;
}

static bool make_project(io_context *context, void *user) {
    io_photograph photograph = io_photograph_of_file(*(io_bytes *)user);
    fr_photo_marks marks = {0};
    fr_photo_options options = {.size = sizeof options};
    io_buffer_list upright = {0}, file = {0};
    if (!io_photograph_find_edges(context, &photograph, &marks, &options))
        return false;
    fr_photo_solution *solution = fr_photo_solve(&context->job, &marks, &options);
    if (solution)
        cr_expect_float_eq(fr_photo_calibration(solution)->camera.projection.intrinsics.fx, 180, 5);
    bool ok = solution && io_photograph_write_upright(context, &photograph, &upright) &&
              io_fspy_write(context, solution, WIDTH, HEIGHT, NULL, &upright, &file);
    fr_photo_solution_destroy(solution);
    return ok;
}

Test(edges, a_floor_gives_its_camera_and_any_fault_on_the_way_leaves_nothing_behind) {
    paint(is_white_tile);
    io_context *context = test_context_begin(NULL);
    io_buffer_list png = {0};
    cr_assert(io_png_write(context, &(io_png_options){.width = WIDTH, .height = HEIGHT}, pixels, &png));
    io_bytes file = test_join(context, &png);
    test_every_fault(make_project, &file);
    test_context_end(context);
}
