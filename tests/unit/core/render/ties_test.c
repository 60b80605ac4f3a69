/* Faces in one plane, cut into triangles in different ways. The later one must win every sample. */
#include <criterion/criterion.h>

#include "base/job.h"
#include "math/mat4.h"
#include "support/picture.h"
#include "support/random.h"

enum { MOST_CELLS = 48, RED = 0, BLUE = 1 };

/* A square of +-reach in z = lift, with `cells` squared quads, moved into the world vertex by vertex. */
static fr_material *add_sheet(test_picture *p, const fr_mat4 *world_from_plane, double reach, double lift,
                              int cells, int color) {
    static float positions[(MOST_CELLS + 1) * (MOST_CELLS + 1)][3];
    static uint32_t triangles[2 * MOST_CELLS * MOST_CELLS][3];
    int side = cells + 1;
    for (int i = 0; i < side * side; i++) {
        int row = i / side;
        fr_vec3 point = {(2.0 * (i % side) / cells - 1) * reach, (2.0 * row / cells - 1) * reach, lift};
        fr_vec3_store(positions[i], fr_mat4_point(world_from_plane, point));
    }
    for (int i = 0; i < cells * cells; i++) {
        uint32_t first = (uint32_t)(i / cells * side + i % cells);
        uint32_t ring[4] = {first, first + 1, first + side + 1, first + side};
        for (int corner = 0; corner < 6; corner++)
            triangles[2 * i + corner / 3][corner % 3] = ring[(corner - corner / 3 + color) % 4];
    }
    fr_material *material = test_add_mesh(
        p, (fr_mesh_desc){(size_t)side * side, (const float *)positions,
                          .triangles = {.count = 2 * (size_t)cells * cells, (const uint32_t *)triangles}});
    material->color = color == RED ? (fr_color){1, 0, 0, 1} : (fr_color){0, 0, 1, 1};
    return material;
}

typedef struct stage {
    test_picture *p;
    fr_mat4 world_from_plane;
    double distance;
    int cells[2];
} stage;

/* Any plane, seen from head-on to 2 degrees above it, with triangles from under a pixel to the whole frame. */
static stage random_stage(test_random *random, int run) {
    stage s = {test_picture_begin(160, 120), .distance = test_uniform(random, 0.5, 8)};
    s.world_from_plane = fr_mat4_rotation(test_point(random, 1), test_uniform(random, 0, 360));
    for (int i = 0; i < 2; i++)
        s.cells[i] = (int[]){1, 1, 5, MOST_CELLS}[test_below(random, 4)];
    fr_vec3 aside = fr_unit((fr_vec3){test_uniform(random, -1, 1), test_uniform(random, -1, 1), 0});
    fr_vec3 eye =
        fr_scale(fr_unit((fr_vec3){aside.x, aside.y, (double[]){0.035, 0.3, 1, 20}[run % 4]}), s.distance);
    s.p->camera =
        (fr_camera){FR_POSE_LOOK_AT, .eye = fr_mat4_point(&s.world_from_plane, eye), .target.given = true};
    if (run % 5 == 4)
        s.p->camera.projection =
            (fr_projection){FR_PROJECTION_ORTHOGRAPHIC, .near = {true, -50}, .height = {true, 3}};
    s.p->options.samples = (int[]){1, 4, 16}[run % 3];
    return s;
}

/* The second sheet lies over the whole of the first, which so must leave no trace. */
static void expect_no_red(const stage *s, int run, uint32_t id) {
    test_draw(s->p);
    int hits = 0;
    for (int i = 0; i < s->p->frame.width * s->p->frame.height; i++) {
        hits += s->p->frame.id[i] != 0;
        if (s->p->frame.color[4 * i] || (s->p->frame.id[i] && s->p->frame.id[i] != id))
            cr_assert_fail("run %d: pixel %d has red %d and id %u", run, i, s->p->frame.color[4 * i],
                           s->p->frame.id[i]);
    }
    cr_assert_gt(hits, 20);
    test_picture_end(s->p);
}

Test(ties, the_later_face_wins_in_any_plane_from_any_eye) {
    test_random random = {1};
    for (int run = 0; run < 240; run++) {
        stage s = random_stage(&random, run);
        add_sheet(s.p, &s.world_from_plane, 1, 0, s.cells[0], RED);
        add_sheet(s.p, &s.world_from_plane, 1.3, 0, s.cells[1], BLUE);
        expect_no_red(&s, run, 2);
    }
}

Test(ties, so_does_one_that_is_placed_by_its_matrix) {
    test_random random = {2};
    fr_mat4 identity = fr_mat4_identity();
    for (int run = 0; run < 60; run++) {
        stage s = random_stage(&random, run);
        add_sheet(s.p, &s.world_from_plane, 1, 0, s.cells[0], RED);
        add_sheet(s.p, &identity, 30, 0, s.cells[1], BLUE);
        s.p->instances[1].world_from_model = s.world_from_plane;
        expect_no_red(&s, run, 2);
    }
}

Test(ties, so_does_the_last_of_many_with_a_later_one_just_behind) {
    test_random random = {3};
    for (int run = 0; run < 36; run++) {
        stage s = random_stage(&random, run);
        for (int layer = 0; layer < 6; layer++)
            add_sheet(s.p, &s.world_from_plane, 0.9 + 0.01 * layer, 0, 1 + layer, RED);
        add_sheet(s.p, &s.world_from_plane, 1.3, 0, s.cells[1], BLUE);
        add_sheet(s.p, &s.world_from_plane, 1, -5e-5 * s.distance, s.cells[0], RED);
        expect_no_red(&s, run, 7);
    }
}

Test(ties, masked_and_blended_faces_follow_the_same_order) {
    test_random random = {4};
    for (int run = 0; run < 135; run++) {
        stage s = random_stage(&random, run);
        fr_material *materials[2] = {add_sheet(s.p, &s.world_from_plane, 1, 0, s.cells[0], RED),
                                     add_sheet(s.p, &s.world_from_plane, 1.3, 0, s.cells[1], BLUE)};
        /* A clear texel that is never sampled keeps a face from being taken as opaque. */
        uint8_t texels[] = {255, 255, 255, 255, 255, 255, 255, 0};
        const fr_texture *texture = test_add_texture(s.p, (fr_image){2, 1, texels}, FR_TEXTURE_COLOR);
        for (int i = 0; i < 2; i++) {
            materials[i]->alpha_mode = (fr_alpha_mode)(i ? run / 5 % 3 : run / 15 % 3);
            materials[i]->color_map = (fr_map){texture, .filter = FR_FILTER_NEAREST};
        }
        expect_no_red(&s, run, 2);
    }
}

Test(ties, an_earlier_face_that_is_truly_nearer_still_wins) {
    test_random random = {5};
    for (int run = 0; run < 120; run++) {
        stage s = random_stage(&random, run);
        add_sheet(s.p, &s.world_from_plane, 2, (run / 4 % 2 ? 1e-3 : 2e-5) * s.distance, s.cells[0], BLUE);
        add_sheet(s.p, &s.world_from_plane, 1, 0, s.cells[1], RED);
        expect_no_red(&s, run, 1);
    }
}

Test(ties, faces_that_cross_part_at_their_line_however_slight_the_angle) {
    test_picture *p = test_picture_begin(64, 8);
    fr_mat4 placement = fr_mat4_translation((fr_vec3){31.75, 0, -5});
    add_sheet(p, &placement, 100, 0, 1, RED);
    placement.m[2][0] = 1e-3; /* nearer to the right of x = 31.75 */
    add_sheet(p, &placement, 100, 0, 1, BLUE);
    test_draw(p);
    for (int x = 0; x < 64; x++)
        cr_expect_eq(p->frame.id[4 * 64 + x], x < 32 ? 1 : 2, "at %d", x);
    test_picture_end(p);
}
