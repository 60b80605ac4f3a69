#include "loading.h"

#include "math/vec.h"

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
/* Two faces that meet along the y axis, bent by about 11 degrees or by 90. */
#define GENTLE "v 0 0 0\nv 0 1 0\nv -1 0 -.1\nv 1 0 -.1\n"
#define SHARP "v 0 0 0\nv 0 1 0\nv -1 0 -1\nv 1 0 -1\n"

static const char SAMPLE[] =
    "# caf\xE9\nmtllib a.mtl\no thing\nv 0 0 0 1 0 0\nv 4 2 0 0 1 0\nv 0 4 0 0 0 1\nv 1 2 0 1 1 1\n"
    "v 1.5e0 2 -.25 1 1 1\nvt 0.25 0.75\nvn 0 0 1\nusemtl caf\xE9\ns 1\n"
    "f 1/1/1 2/1/1 3/1/1 4/1/1\nf -1 -2 \\\n -3 -4 -5\nl 1 2 3\np 5\n";

Test(obj, reads_each_form_of_corner) {
    const io_model *model =
        load(BYTES(TRIANGLE "vt 0.25 0.75\nvt 1\nvn 0 3 4\n"
                            "f 1 2 3\nf 1/1 2/2 3/1\nf 1//1 2//1 3//1\nf -1/-2/-1 -2/-1/-1 -3/1/1\n"));
    cr_assert_str_eq(model->format, "obj");
    cr_assert(!model->z_up && model->triangles == 4 && model->counted == 4);
    TEST_CLOSE(drawn(model, 0).corners[1].position, 0, (fr_vec3){1, 0, 0});
    TEST_CLOSE(drawn(model, 1).corners[0].uv, 0, (fr_vec2){0.25, 0.25});
    TEST_CLOSE(drawn(model, 1).corners[1].uv, 0, (fr_vec2){1, 1});
    TEST_CLOSE(drawn(model, 2).corners[2].normal, 1e-6, (fr_vec3){0, 0.6, 0.8});
    TEST_CLOSE(drawn(model, 3).corners[0].position, 0, (fr_vec3){0, 1, 0});
    TEST_CLOSE(drawn(model, 3).corners[0].uv, 0, (fr_vec2){0.25, 0.25});
    expect_warning(NULL);
}

Test(obj, a_negative_index_counts_from_its_own_line_and_a_positive_one_may_look_ahead) {
    const io_model *model = load(BYTES(TRIANGLE "f -3 -2 -1\nf 1 2 4\nv 0 0 7\n"));
    TEST_CLOSE(drawn(model, 0).corners[2].position, 0, (fr_vec3){0, 1, 0});
    TEST_CLOSE(drawn(model, 1).corners[2].position, 0, (fr_vec3){0, 0, 7});
}

Test(obj, numbers_faces_in_file_order_and_then_lines_and_points) {
    const io_model *model =
        load(BYTES(TRIANGLE "v 1 1 0\np 4 2\nl 1 2 4\nusemtl a\nf 1 2 4 3\nusemtl b\nf 2 4 3\n"
                            "usemtl a\nf 3 1 2\n"));
    cr_assert(model->triangles == 4 && model->lines == 2 && model->points == 2);
    TEST_CLOSE(drawn(model, 1).corners[0].position, 0, (fr_vec3){1, 0, 0});
    TEST_CLOSE(drawn(model, 2).corners[0].position, 0, (fr_vec3){0, 1, 0});
    cr_assert_eq(drawn(model, 4).corner_count, 2);
    TEST_CLOSE(drawn(model, 4).corners[1].position, 0, (fr_vec3){1, 1, 0});
    cr_assert_eq(drawn(model, 6).corner_count, 1);
    TEST_CLOSE(drawn(model, 6).corners[0].position, 0, (fr_vec3){1, 0, 0});
}

Test(obj, cuts_a_concave_face_on_continued_lines) {
    const io_model *model = load(BYTES("v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 \\\n0\nv 2 0 0\n"
                                       "f 1 2 3\\\r\n4 \\ \n 5 6 # an L\n"));
    cr_assert_eq(model->triangles, 4);
    cr_assert_eq(drawn_area(model), 3);
}

Test(obj, vertices_alone_are_a_point_cloud) {
    const io_model *model = load(BYTES("v 0 0 0 255 128 0\nvn 0 1 0\nv 1 2 3 0 0 255\nvn 1 0 0\n"));
    cr_assert_eq(model->points, 2);
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 128, 0, 255);
    TEST_CLOSE(drawn(model, 1).corners[0].normal, 0, (fr_vec3){1, 0, 0});
}

Test(obj, reads_vertex_colours_and_greys_those_left_out) {
    const io_model *model = load(BYTES("v 0 0 0\nv 1 0 0 1 0.4 0\nv 0 1 0 1\nf 1 2 3\n"));
    EXPECT_COLOR(drawn(model, 0).corners[1].color, 255, 102, 0, 255);
    EXPECT_COLOR(drawn(model, 0).corners[2].color, 204, 204, 204, 255);
    expect_warning("2 of the model's colours");
}

static bool is_smooth(io_bytes text) {
    const io_model *model = load(text);
    fr_vec3 left = drawn(model, 0).corners[0].normal;
    return fr_length(fr_sub(left, (fr_vec3){0, 0, 1})) < 1e-6;
}

Test(obj, smooths_by_angle_or_by_group) {
    cr_assert(is_smooth(BYTES(GENTLE "f 1 2 3\nf 1 4 2\n")));
    cr_assert(is_smooth(BYTES(GENTLE "vn 0 0 0\nf 1//1 2//1 3//1\nf 1//1 4//1 2//1\n")));
    cr_assert_not(is_smooth(BYTES(SHARP "f 1 2 3\nf 1 4 2\n")));
    cr_assert(is_smooth(BYTES(SHARP "s 1\nf 1 2 3\nf 1 4 2\n")));
    cr_assert_not(is_smooth(BYTES(GENTLE "s 1\nf 1 2 3\ns 2\nf 1 4 2\n")));
    cr_assert_not(is_smooth(BYTES(GENTLE "s off\nf 1 2 3\nf 1 4 2\n")));
}

Test(obj, keeps_its_precision_far_from_the_origin) {
    const io_model *model = load(BYTES("v 500000.001 4000000.002 10\nv 500000.004 4000000.002 10\n"
                                       "v 500000.001 4000000.007 10\nf 1 2 3\n"));
    TEST_CLOSE(drawn(model, 0).corners[2].position, 1e-8, (fr_vec3){500000.001, 4000000.007, 10});
}

Test(obj, reads_the_same_however_it_was_saved) {
    io_bytes plain = BYTES("# \xE9\nv 0 0 0\nv 3 0 0\nv 0 1.5 0\nf 1 2 3\n");
    io_bytes forms[] = {plain,
                        widened(plain, 2, false, true),
                        widened(plain, 2, true, false),
                        BYTES("\xEF\xBB\xBFv 0 0 0\r\nv 3 0 0\r\n\r\n\xEF\xBB\xBFv 0 1.5 0\r\nf 1 2 3"),
                        BYTES("# a\rv\t0\t0\t0\r  V 3 0 0 \rv 0 1,5 0\rF 1 2 3\r\x1A"),
                        BYTES("v 0,000 0,000 0,000\nv 3,000 0,000 0,000\nv 0,000 1,500 0,000\nf 1 2 3\n"),
                        BYTES("v +0 -0. .0\nv 3D0\xC2\xA0 0 0#\nv\xA0+0 15E-1 0\nf 1/ 2// 3/0/0\n")};
    for (size_t i = 0; i < FR_COUNT(forms); i++) {
        cr_assert_eq(drawn_area(load(forms[i])), 2.25, "form %zu", i);
        expect_warning(NULL);
    }
}

Test(obj, names_an_ambiguous_comma) {
    expect_refusal(BYTES("v 0 0 0\nv 1,250 0.5 0\nv 0 1 0\nf 1 2 3\n"), IO_UNREADABLE, 2, "\"1,250\" may be");
    expect_refusal(BYTES("v 0 0 0\nv 1,250.5 0 0\n"), IO_UNREADABLE, 2, "comma");
    expect_refusal(BYTES("v 1,2,3\n"), IO_UNREADABLE, 1, "comma");
    expect_refusal(BYTES("v 1,2 3\n"), IO_UNREADABLE, 1, "comma");
}

Test(obj, names_the_line_of_a_fault) {
    expect_refusal(BYTES(TRIANGLE "f 1 2 4\nf 1 2 3\n"), IO_UNREADABLE, 4, "OBJ: the vertex index 4 is out");
    expect_refusal(BYTES(TRIANGLE "\r\rf 1 2 0\n"), IO_UNREADABLE, 6, "index 0");
    expect_refusal(BYTES(TRIANGLE "f 1 2 -4\n"), IO_UNREADABLE, 4, "index -4");
    expect_refusal(BYTES(TRIANGLE "f 1 2 4294967297\n"), IO_UNREADABLE, 4, "4294967297");
    expect_refusal(BYTES(TRIANGLE "f 1 2 3x\n"), IO_UNREADABLE, 4, "\"3x\" is not");
    expect_refusal(BYTES(TRIANGLE "v 1 2\nf 1 2 3\n"), IO_UNREADABLE, 4, "coordinate");
    expect_refusal(BYTES(TRIANGLE "f 1 2"), IO_UNREADABLE, 4, "truncated");
    expect_refusal(BYTES(TRIANGLE "cstype bezier\ncurv 0 1 1 2 3\n"), IO_UNSUPPORTED_FORMAT, 0, "free-form");
    expect_refusal(BYTES("mtllib a.mtl\no empty\n"), FR_INVALID_VALUE, 0, "nothing to draw");
}

Test(obj, draws_what_is_whole_and_warns_of_the_rest) {
    static const char *const cases[][2] = {
        {"v nan 1.#INF -1.#IND00\nf 1 2 3\nf 1 2 4\n", "dropped 1"},
        {"f 1 2\nf 1 2 3\n", "too few corners"},
        {"f 1/7/7 2/7/7 3/7/7\n", "does not hold"},
        {"vn 0 0 1\nf 1//1 2//1 3//2\n", "does not hold"},
        {"vn -nan(ind) 0 0\nf 1//1 2//1 3//1\n", "normals"},
        {"vt x\nf 1/1 2/1 3/1\n", "not finite"},
        {"mtllib /etc/passwd\nusemtl a\nf 1 2 3\n", "\"/etc/passwd\" is missing"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        cr_assert_eq(load(text_of(TRIANGLE "%s", cases[i][0]))->triangles, 1);
        expect_warning(cases[i][1]);
    }
}

Test(obj, meets_the_triangle_limit) {
    load_context()->limits.max_triangles = 2;
    load(BYTES(TRIANGLE "f 1 2 3 1\n"));
    expect_refusal(BYTES(TRIANGLE "f 1 2 3 1 2\n"), FR_LIMIT_EXCEEDED, 0, "--max-triangles");
    expect_refusal(BYTES(TRIANGLE), FR_LIMIT_EXCEEDED, 0, "--max-triangles");
}

Test(obj, survives_truncation_and_faults) {
    check_truncations(BYTES(SAMPLE));
    check_truncations(widened(BYTES(SAMPLE), 2, true, true));
    check_faults(BYTES(SAMPLE));
}
