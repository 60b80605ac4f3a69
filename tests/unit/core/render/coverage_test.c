#include <criterion/criterion.h>

#include "base/job.h"
#include "math/mat4.h"
#include "support/picture.h"
#include "support/random.h"

enum { CELLS = 24, SIDE = CELLS + 1 };

/* A sheet of triangles with shaken corners, over +-1 in x and y, wound at random. At half alpha, a sample that
 * is missed or covered twice shows in its pixel's alpha. */
static void add_veiled_sheet(test_picture *p, test_random *random, double shake) {
    float positions[SIDE * SIDE][3];
    uint32_t triangles[2 * CELLS * CELLS][3];
    for (int i = 0; i < SIDE * SIDE; i++) {
        int row = i / SIDE;
        fr_vec3 offset = test_point(random, shake);
        fr_vec3_store(positions[i],
                      (fr_vec3){(i % SIDE + offset.x) * 2 / CELLS - 1, (row + offset.y) * 2 / CELLS - 1, 0});
    }
    for (uint32_t i = 0; i < FR_COUNT(triangles); i++) {
        uint32_t corner = i / 2 / CELLS * SIDE + i / 2 % CELLS;
        int swap = test_below(random, 2);
        triangles[i][swap] = corner;
        triangles[i][1 - swap] = corner + SIDE + 1;
        triangles[i][2] = corner + (i % 2 ? 1 : SIDE);
    }
    fr_material *material = test_add_mesh(
        p, (fr_mesh_desc){FR_COUNT(positions), (const float *)positions,
                          .triangles = {.count = FR_COUNT(triangles), (const uint32_t *)triangles}});
    material->alpha_mode = FR_ALPHA_BLEND;
    material->color.a = 0.5F;
}

static void expect_covered_once(test_picture *p, int top) {
    test_draw(p);
    for (int y = top; y < p->frame.height; y++)
        for (int x = 0; x < p->frame.width; x++)
            if (test_color_at(p, x, y) != 0xffffff80)
                cr_assert_fail("pixel %d, %d is %08x", x, y, test_color_at(p, x, y));
}

static fr_mat4 placed(fr_vec3 offset, fr_mat4 turn, double scale) {
    fr_mat4 scaling = fr_mat4_scaling((fr_vec3){scale, scale, scale});
    fr_mat4 translation = fr_mat4_translation(offset);
    turn = fr_mat4_multiply(&turn, &scaling);
    return fr_mat4_multiply(&translation, &turn);
}

Test(coverage, neighbours_cover_each_sample_once) {
    test_random random = {1};
    for (int run = 0; run < 60; run++) {
        int size = run % 2 ? 40 : 150; /* triangles of a few pixels, and of many */
        test_picture *p = test_picture_begin(size, size);
        p->options.samples = (int[]){1, 4, 16}[run % 3];
        bool on_centres = run < 6; /* edges and corners fall on samples, where the fill rule decides */
        add_veiled_sheet(p, &random, on_centres ? 0 : 0.24);
        fr_mat4 turn = fr_mat4_rotation((fr_vec3){0, 0, 1}, on_centres ? 0 : test_uniform(&random, 0, 360));
        p->instances[0].world_from_model =
            placed((fr_vec3){size / 2.0, -size / 2.0, -5}, turn, on_centres ? 3 * (size - size % 12) : size);
        expect_covered_once(p, 0);
        test_picture_end(p);
    }
}

/* A floor that passes under the camera, through the near plane and far out of the guard band. */
Test(coverage, neighbours_cover_each_sample_once_after_clipping) {
    test_random random = {2};
    for (int run = 0; run < 60; run++) {
        test_picture *p = test_picture_begin(160, 90);
        p->options.samples = run % 2 ? 4 : 1;
        test_use_perspective(p, 60, run % 4 < 2 ? 1e-4 : 0.5, 1e6);
        add_veiled_sheet(p, &random, 0.24);
        p->instances[0].world_from_model =
            placed((fr_vec3){0, -1, 0}, fr_mat4_rotation((fr_vec3){1, 0, 0}, 90), 50 + run * run);
        expect_covered_once(p, 50);
        test_picture_end(p);
    }
}

Test(coverage, holds_at_the_largest_side) {
    test_random random = {3};
    for (int run = 0; run < 6; run++) {
        int width = run % 2 ? FR_MAX_SIDE : 6;
        int height = run % 2 ? 6 : FR_MAX_SIDE;
        test_picture *p = test_picture_begin(width, height);
        p->options.samples = 4;
        add_veiled_sheet(p, &random, 0.24);
        fr_mat4 turn = fr_mat4_rotation((fr_vec3){0, 0, 1}, test_uniform(&random, 0, 360));
        p->instances[0].world_from_model =
            placed((fr_vec3){width / 2.0, -height / 2.0, -5}, turn, 12000 << 2 * (run / 2));
        expect_covered_once(p, 0);
        test_picture_end(p);
    }
}

/* The longest edges that the rasteriser can meet, from corner to corner of the largest frame. */
Test(coverage, a_diagonal_of_the_largest_frame_is_exact) {
    test_picture *p = test_picture_begin(1, 1);
    p->frame = (fr_frame){FR_MAX_SIDE, FR_MAX_SIDE,
                          .id = fr_arena_alloc(&p->arena, &p->job, (size_t)FR_MAX_SIDE * FR_MAX_SIDE, 4)};
    p->camera.projection.bounds = (fr_bounds){true, -0.5, FR_MAX_SIDE - 0.5, 0.5 - FR_MAX_SIDE, 0.5};
    const float low = -1000;
    const float high = FR_MAX_SIDE + 1000;
    test_add_mesh(p, (fr_mesh_desc){3, (const float[]){low, -low, -1, high, -high, -1, high, -low, -1},
                                    .triangles.count = 1});
    test_add_mesh(p, (fr_mesh_desc){3, (const float[]){low, -low, -1, high, -high, -1, low, -high, -1},
                                    .triangles.count = 1});
    test_draw(p);
    size_t wrong = 0;
    for (size_t y = 0; y < FR_MAX_SIDE; y += 3)
        for (size_t x = 0; x < FR_MAX_SIDE; x++) /* the diagonal is the left edge of the first */
            wrong += p->frame.id[y * FR_MAX_SIDE + x] != (x >= y ? 1U : 2U);
    cr_assert_eq(wrong, 0);
    test_picture_end(p);
}

Test(coverage, a_closed_mesh_has_no_cracks) {
    test_random random = {4};
    for (int run = 0; run < 40; run++) {
        test_picture *p = test_picture_begin(120, 100);
        p->options.samples = run % 2 ? 16 : 1;
        bool inside = run % 4 < 2;
        test_use_perspective(p, inside ? 100 : 10, 0.01, 100);
        fr_mat4 turn = fr_mat4_rotation(test_point(&random, 1), test_uniform(&random, 0, 360));
        fr_vec3 center = fr_add(test_point(&random, 0.3), (fr_vec3){0, 0, inside ? 0 : -3});
        fr_shape shape = (fr_shape[]){FR_SHAPE_SPHERE, FR_SHAPE_BOX, FR_SHAPE_CYLINDER}[run % 3];
        test_add_shape(p, shape, placed(center, turn, 1))->double_sided = inside;
        test_draw(p);
        for (int i = 0; i < 120 * 100; i++)
            if (test_color_at(p, i % 120, i / 120) != 0xffffffff || !p->frame.id[i])
                cr_assert_fail("run %d, pixel %d", run, i);
        test_picture_end(p);
    }
}

Test(coverage, top_and_left_edges_own_their_samples) {
    test_picture *p = test_picture_begin(32, 16);
    test_add_card(p, 2, 3, 5, 6, 1);
    test_add_card(p, 10, 1, 30, 12, 1);
    test_draw(p);
    for (int y = 0; y < 16; y++)
        for (int x = 0; x < 32; x++) {
            uint32_t id = x >= 2 && x < 5 && y >= 3 && y < 6      ? 1
                          : x >= 10 && x < 30 && y >= 1 && y < 12 ? 2
                                                                  : 0;
            cr_assert_eq(p->frame.id[y * 32 + x], id, "%d, %d", x, y);
        }
    test_picture_end(p);
}

Test(coverage, samples_measure_the_area_in_linear_light) {
    static const uint32_t alphas[] = {0, 64, 128, 191};
    static const uint32_t greys[] = {0, 137, 188, 225};
    for (int samples = 4; samples <= 16; samples *= 4)
        for (int quarters = 1; quarters < 4; quarters++) {
            test_picture *p = test_picture_begin(4, 4);
            p->options.samples = samples;
            test_add_card(p, -1, -1, 1.5 + quarters / 4.0, 5, 1);
            test_draw(p);
            cr_assert_eq(test_color_at(p, 2, 1), 0xffffff00 | alphas[quarters], "no dark fringe");
            p->options.background[3] = 255;
            test_draw(p);
            cr_assert_eq(test_color_at(p, 2, 1), greys[quarters] * 0x01010100 + 0xff);
            test_picture_end(p);
        }
}

Test(coverage, back_faces_are_culled_and_mirrors_face_outward) {
    for (int mirrors = 0; mirrors < 4; mirrors++) {
        test_picture *p = test_picture_begin(32, 32);
        test_use_perspective(p, 40, 0.1, 100);
        p->camera.eye.z = 5;
        if (mirrors & 2) /* the picture is mirrored too */
            p->camera.projection =
                (fr_projection){FR_PROJECTION_FRUSTUM, {true, 1}, .bounds = {true, 0.4, -0.4, -0.4, 0.4}};
        test_add_shape(p, FR_SHAPE_SPHERE, fr_mat4_scaling((fr_vec3){mirrors & 1 ? -1 : 1, 1, 1}))
            ->double_sided = false;
        test_draw(p);
        cr_assert_float_eq(p->frame.depth[16 * 32 + 16], 4, 0.02);
        p->camera.eye.z = 0.1;
        test_draw(p);
        cr_assert_eq(p->frame.id[16 * 32 + 16], 0);
        test_picture_end(p);
    }
}

Test(coverage, the_later_of_equal_depths_wins) {
    enum { COPIES = 700 };
    uint32_t triangles[COPIES][3];
    for (int i = 0; i < 3 * COPIES; i++)
        triangles[i / 3][i % 3] = (uint32_t)i % 3;
    test_picture *p = test_picture_begin(16, 16);
    fr_mesh_desc desc = {3, (const float[]){0, 0, -2, 0, -40, -3, 40, 0, -5},
                         .triangles = {.count = COPIES, (const uint32_t *)triangles}};
    test_add_mesh(p, desc);
    test_add_mesh(p, desc);
    test_draw(p);
    cr_assert_eq(p->frame.id[8 * 16 + 8], 2);
    cr_assert_eq(p->frame.primitive[8 * 16 + 8], COPIES - 1);
    test_picture_end(p);
}

Test(coverage, nothing_is_written_outside_the_viewport) {
    test_picture *p = test_picture_begin(150, 80);
    test_add_card(p, -1000, -1000, 1000, 1000, 1);
    test_draw(p);
    fr_frame_clear(&p->frame, (const uint8_t[]){1, 2, 3, 4});
    p->view.viewport = (fr_rect){-20, 7, 151, 400};
    p->options.samples = 4;
    cr_assert(fr_render(&p->job, &p->scene, &p->view, &p->options, &p->frame, NULL));
    for (int i = 0; i < 150 * 80; i++) {
        bool within = i % 150 < 131 && i / 150 >= 7;
        cr_assert(test_color_at(p, i % 150, i / 150) == (within ? 0xffffffff : 0x01020304) &&
                  p->frame.id[i] == within);
    }
    test_picture_end(p);
}

Test(coverage, clip_planes_keep_their_positive_side) {
    test_picture *p = test_picture_begin(20, 20);
    test_add_card(p, -1, -1, 21, 21, 1);
    p->scene.clip_planes[p->scene.clip_plane_count++] = (fr_vec4){2, 0, 0, -9};
    p->scene.clip_planes[p->scene.clip_plane_count++] = (fr_vec4){-1, 1, 0, 20.5};
    test_draw(p);
    for (int i = 0; i < 400; i++)
        cr_assert_eq(p->frame.id[i], i % 20 >= 5 && i % 20 + i / 20 <= 20);
    test_picture_end(p);
}
