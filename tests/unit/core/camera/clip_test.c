#include "camera/clip.h"

#include "math/vec.h"
#include "support/close.h"
#include "support/random.h"

static fr_vec4 random_position(test_random *random) {
    fr_vec3 xyz = test_point(random, 3);
    return fr_extend(xyz, test_uniform(random, -1, 4));
}

Test(clip, sets_one_bit_for_each_plane) {
    cr_assert_eq(fr_clip_outcode((fr_vec4){1, -1, 1, 1}, fr_clip_volume, 6), 0);
    cr_assert_eq(fr_clip_outcode((fr_vec4){-2, 2, 0, 1}, fr_clip_volume, 6), 1 | 8);
    cr_assert_eq(fr_clip_outcode((fr_vec4){0, 0, -6, -2}, fr_clip_volume, 6), 31);
    cr_assert_eq(fr_clip_outcode((fr_vec4){NAN, 0, 0, 1}, fr_clip_volume, 6), 63);
}

Test(clip, keeps_exactly_the_part_of_a_line_that_is_inside) {
    test_random random = {6};
    int visible_lines = 0;
    for (int i = 0; i < 2000; i++) {
        fr_vec4 a = random_position(&random);
        fr_vec4 b = random_position(&random);
        double t_in;
        double t_out;
        bool visible = fr_clip_line(a, b, fr_clip_volume, 6, &t_in, &t_out);
        visible_lines += visible;
        int wrong = 0;
        for (int step = 0; step <= 64; step++) {
            double t = step / 64.0;
            fr_vec4 p = fr_clip_along(a, b, t);
            bool inside = fabs(p.x) <= p.w && fabs(p.y) <= p.w && fabs(p.z) <= p.w;
            wrong += inside != (visible && t >= t_in && t <= t_out);
        }
        cr_assert_eq(wrong, 0);
    }
    cr_assert(visible_lines > 500 && visible_lines < 1900);
}

Test(clip, emits_crossings_and_ends_in_order) {
    fr_clip_vertex triangle[] = {{{0, 0, 0, 1}, 0}, {{2, 0, 0, 1}, 1}, {{0, 1, 0, 1}, 2}};
    fr_clip_vertex out[4];
    cr_assert_eq(fr_clip_polygon(triangle, 3, fr_clip_volume[1], out), 4);
    TEST_CLOSE(out[1].position, 0, (fr_vec4){1, 0, 0, 1});
    TEST_CLOSE(out[2].position, 0, (fr_vec4){1, 0.5, 0, 1});
    cr_assert(out[0].source == 0 && out[1].source == -1 && out[2].source == -1 && out[3].source == 2);
    cr_assert_eq(fr_clip_polygon(triangle, 3, (fr_vec4){1, 0, 0, -3}, out), 0);
}

Test(clip, gives_neighbours_the_same_crossing) {
    test_random random = {7};
    for (int i = 0; i < 500; i++) {
        fr_vec4 inside = fr_extend(test_point(&random, 1), 1.1);
        fr_vec4 outside = {test_uniform(&random, 2, 9), 0.3, 0.7, 1.3};
        fr_clip_vertex forward[] = {{{0, 0, 0, 1}, 0}, {inside, 1}, {outside, 2}};
        fr_clip_vertex backward[] = {{{0, 1, 0, 2}, 0}, {outside, 2}, {inside, 1}};
        fr_clip_vertex first[4];
        fr_clip_vertex second[4];
        cr_assert_eq(fr_clip_polygon(forward, 3, fr_clip_volume[1], first), 4);
        cr_assert_eq(fr_clip_polygon(backward, 3, fr_clip_volume[1], second), 4);
        TEST_CLOSE(first[3].position, 0, second[2].position);
    }
}
