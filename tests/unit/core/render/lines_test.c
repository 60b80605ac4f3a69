#include <criterion/criterion.h>

#include "math/mat4.h"
#include "support/picture.h"
#include "support/random.h"

static double covered_area(const test_picture *p) {
    double area = 0;
    for (int i = 0; i < p->frame.width * p->frame.height; i++)
        area += p->frame.color[4 * i + 3] / 255.0;
    return area;
}

Test(lines, a_point_lights_its_nearest_pixel_and_ties_go_right_and_up) {
    test_random random = {1};
    for (int run = 0; run < 300; run++) {
        test_picture *p = test_picture_begin(140, 70);
        double x = test_below(&random, 138 * 4) / 4.0;
        double y = test_below(&random, 68 * 4) / 4.0;
        test_add_mesh(p,
                      (fr_mesh_desc){1, .precise_positions = (const double[]){x, -y, -3}, .points.count = 1});
        test_draw(p);
        cr_assert_eq(covered_area(p), 1);
        cr_assert_eq(p->frame.depth[(int)ceil(y - 0.5) * 140 + (int)floor(x + 0.5)], 3, "%g, %g", x, y);
        test_picture_end(p);
    }
}

/* Two points of a row are as far apart as the ends of a vector, and the others are not between them. A last
 * point, far below, keeps the corner of the drawn area still while they move. */
Test(lines, scattered_points_keep_their_own_pixels) {
    for (int run = 0; run < 3 * 64; run++) {
        int count = 4 << run % 3;
        int left = run / 3;
        double positions[17][3] = {{left + count - 1, 0, -3}};
        for (int i = 1; i < count; i++)
            memcpy(positions[i], (double[]){left, 1 - i, -3}, sizeof positions[i]);
        memcpy(positions[count++], (double[]){0, -31, -3}, sizeof *positions);
        test_picture *p = test_picture_begin(80, 32);
        test_add_mesh(p, (fr_mesh_desc){(size_t)count, .precise_positions = (const double *)positions,
                                        .points.count = (size_t)count});
        for (p->job.simd = FR_SIMD_BASELINE; p->job.simd <= FR_SIMD_AVX512; p->job.simd++) {
            if (!fr_simd_supported(p->job.simd))
                continue;
            test_draw(p);
            cr_assert_eq(covered_area(p), count);
            for (int i = 0; i < count; i++) {
                int x = (int)positions[i][0];
                int y = (int)-positions[i][1];
                cr_assert_eq(test_color_at(p, x, y), 0xffffffff, "point %d of run %d", i, run);
                cr_assert_eq(p->frame.primitive[y * 80 + x], i);
            }
        }
        test_picture_end(p);
    }
}

Test(lines, width_and_size_give_the_area) {
    test_random random = {2};
    for (int run = 0; run < 40; run++) {
        test_picture *p = test_picture_begin(200, 200);
        p->options.samples = 16;
        fr_vec3 from = fr_add(test_point(&random, 80), (fr_vec3){100, -100, -100});
        fr_vec3 to = fr_add(test_point(&random, 80), (fr_vec3){100, -100, -100});
        fr_mesh_desc desc = {2,
                             .precise_positions = (const double[]){from.x, from.y, from.z, to.x, to.y, to.z}};
        (run % 2 ? &desc.lines : &desc.points)->count = 1;
        fr_material *material = test_add_mesh(p, desc);
        double width = material->line_width = material->point_size = (float)test_uniform(&random, 3, 12);
        test_draw(p);
        double area = width * (width + (run % 2 ? hypot(to.x - from.x, to.y - from.y) : 0));
        cr_assert_float_eq(covered_area(p), area, 0.03 * area);
        test_picture_end(p);
    }
}

Test(lines, are_hidden_by_what_is_nearer) {
    test_picture *p = test_picture_begin(30, 5);
    test_add_mesh(p, (fr_mesh_desc){2, (const float[]){0, -2, -1, 29, -2, -30}, .lines.count = 1});
    test_add_card(p, -1, -1, 31, 6, 15.6);
    test_draw(p);
    for (int x = 0; x < 30; x++) {
        cr_assert_eq(p->frame.id[60 + x], x < 15 ? 1 : 2, "%d", x);
        cr_assert_float_eq(p->frame.depth[60 + x], x < 15 ? 1 + x : 15.6, 1e-5);
    }
    test_picture_end(p);
}

static uint64_t hash_of_depth(const test_picture *p) {
    return test_hash(&(test_picture){.frame = {p->frame.width, p->frame.height, .depth = p->frame.depth}});
}

/* The border of a square is its wireframe too, which no surface can hide. */
Test(lines, edges_are_whole_over_their_own_surface) {
    test_random random = {3};
    for (int run = 0; run < 60; run++) {
        test_picture *p = test_picture_begin(100, 100);
        test_use_perspective(p, 40, 0.1, 100);
        p->camera.eye.z = 5;
        fr_mat4 turn = fr_mat4_rotation(test_point(&random, 1), test_uniform(&random, 0, 360));
        fr_material *material = test_add_shape(p, FR_SHAPE_PLANE, turn);
        material->line_width = (float)(1 + run % 3);
        material->wireframe = true;
        test_draw(p);
        bool on_border[100 * 100];
        for (int i = 0; i < 100 * 100; i++)
            on_border[i] = p->frame.id[i];
        material->wireframe = false;
        if (run % 2) /* a larger surface without edges, in the same plane */
            test_add_shape(p, FR_SHAPE_PLANE,
                           fr_mat4_multiply(&turn, &(fr_mat4){{{2}, {0, 2}, {0, 0, 2}, {0, 0, 0, 1}}}));
        test_draw(p);
        uint64_t without_edges = hash_of_depth(p);
        material->edges = true;
        test_draw(p);
        for (int i = 0; i < 100 * 100; i++)
            if (on_border[i] != (test_color_at(p, i % 100, i / 100) == 0x000000ff))
                cr_assert_fail("run %d, pixel %d", run, i);
        cr_assert_eq(hash_of_depth(p), without_edges);
        test_picture_end(p);
    }
}

Test(lines, a_classic_line_lights_one_pixel_a_step_across_tiles) {
    test_random random = {4};
    for (int run = 0; run < 40; run++) {
        test_picture *p = test_picture_begin(400, 400);
        p->options.raster = FR_RASTER_CLASSIC;
        int ends[4];
        for (int i = 0; i < 4; i++)
            ends[i] = test_below(&random, 400);
        test_add_mesh(p, (fr_mesh_desc){2,
                                        .precise_positions =
                                            (const double[]){ends[0], -ends[1], -1, ends[2], -ends[3], -1},
                                        .lines.count = 1});
        test_draw(p);
        cr_assert_eq(covered_area(p), 1 + fmax(abs(ends[2] - ends[0]), abs(ends[3] - ends[1])));
        cr_assert(p->frame.id[ends[1] * 400 + ends[0]] && p->frame.id[ends[3] * 400 + ends[2]]);
        test_picture_end(p);
    }
}
