#include "loading.h"

#define TEXT "ply\nformat ascii 1.0\n"
#define XYZ "property float x\nproperty float y\nproperty float z\n"
#define FACES "property list uchar int vertex_indices\n"
#define TRIANGLE TEXT "element vertex 3\n" XYZ "element face 1\n" FACES "end_header\n0 0 0\n1 0 0\n0 1 0\n"

/* Faces first, an unknown element with a list, and vertices of every type in an odd order. */
#define ODD_HEADER                                                                                             \
    "element face 1\nproperty list ushort uint vertex_index\nproperty char flags\n"                            \
    "element extra 1\nproperty list uchar short stuff\nelement nothing 999999999999\n"                         \
    "element vertex 3\nproperty uchar red\nproperty double y\nproperty int8 z\nproperty uint8 green\n"         \
    "property float32 x\nproperty uchar blue\nproperty int quality\nend_header\n"

static const char BIG[] = "ply\nformat binary_big_endian 1.0\n" ODD_HEADER "\0\3\0\0\0\2\0\0\0\0\0\0\0\1\xFF"
                          "\2\0\1\0\2"
                          "\x0A\0\0\0\0\0\0\0\0\0\x14\0\0\0\0\x1E\0\0\0\0"
                          "\0\0\0\0\0\0\0\0\0\0\0\x40\0\0\0\0\0\0\0\0"
                          "\0\x3F\xF8\0\0\0\0\0\0\xFD\0\0\0\0\0\0\0\0\0\0";
static const char LITTLE[] =
    "ply\nformat binary_little_endian 1.0\n" ODD_HEADER "\3\0\2\0\0\0\0\0\0\0\1\0\0\0\xFF"
    "\2\1\0\2\0"
    "\x0A\0\0\0\0\0\0\0\0\0\x14\0\0\0\0\x1E\0\0\0\0"
    "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x40\0\0\0\0\0"
    "\0\0\0\0\0\0\0\xF8\x3F\xFD\0\0\0\0\0\0\0\0\0\0";
static const char ASCII[] =
    TEXT ODD_HEADER "3 2 0 1 -1\n2 1 2\n10 0 0 20 0 30 0\n\n0 0 0 0 2 0 0\r\n0 1,5 -3 0 0 0 0";

Test(ply, reads_any_order_and_type_in_each_encoding) {
    io_bytes forms[] = {BYTES(BIG), BYTES(LITTLE), BYTES(ASCII), widened(BYTES(ASCII), 2, true, true)};
    for (size_t i = 0; i < FR_COUNT(forms); i++) {
        drawn_primitive face = drawn(load(forms[i]), 0);
        TEST_CLOSE(face.corners[0].position, 0, (fr_vec3){0, 1.5, -3});
        TEST_CLOSE(face.corners[2].position, 0, (fr_vec3){2, 0, 0});
        EXPECT_COLOR(face.corners[1].color, 10, 20, 30, 255);
        expect_warning(NULL);
    }
}

#define USUAL                                                                                                  \
    "ply\nformat binary_little_endian 1.0\nelement vertex 4\nproperty uchar x\nproperty uchar y\nelement "     \
    "face 3\n" FACES "end_header\n"                                                                            \
    "\0\0\2\0\2\1\0\1"                                                                                         \
    "\3\0\0\0\0\1\0\0\0\2\0\0\0"
#define QUAD "\4\0\0\0\0\1\0\0\0\2\0\0\0\3\0\0\0"

Test(ply, usual_binary_triangles_mix_with_other_faces) {
    io_bytes file = BYTES(USUAL QUAD "\3\3\0\0\0\1\0\0\0\2\0\0\0");
    const io_model *model = load(file);
    cr_assert_eq(drawn_area(model), 4);
    TEST_CLOSE(drawn(model, 0).corners[2].position, 0, (fr_vec3){2, 1, 0});
    TEST_CLOSE(drawn(model, 2).corners[0].position, 0, (fr_vec3){0, 1, 0});
    cr_assert_eq(check_truncations(file), 0);
    check_faults(file);
    expect_refusal(BYTES(USUAL "\3\0\0\0\0\1\0\0\0\4\0\0\0" QUAD), IO_UNREADABLE, sizeof USUAL - 1, "index 4");
}

Test(ply, passes_exactly_one_line_end_before_binary_rows) {
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (size_t i = 0; i < FR_COUNT(ends); i++) {
        const char *e = ends[i];
        io_bytes file =
            text_of("ply%sformat binary_little_endian 1.0%scomment no end_header yet%selement vertex 1%s"
                    "property uchar x%sproperty uchar y%sproperty uchar z%send_header%s\n\r ",
                    e, e, e, e, e, e, e, e);
        TEST_CLOSE(load(file)->bounds.min, 0, (fr_vec3){10, 13, 32});
    }
}

static fr_vec4 point_color(const char *type, const char *values) {
    io_bytes file =
        text_of(TEXT "element vertex 1\n" XYZ "property %s red\nproperty %s green\nproperty %s blue\n"
                     "property %s alpha\nend_header\n0 0 0 %s\n",
                type, type, type, type, values);
    return drawn(load(file), 0).corners[0].color;
}

Test(ply, finds_the_scale_of_colours) {
    EXPECT_COLOR(point_color("uchar", "1 0 0 102"), 1, 0, 0, 102);
    EXPECT_COLOR(point_color("uchar", "255 102 0 0"), 255, 102, 0, 255);
    EXPECT_COLOR(point_color("float", "1 0.4 0 0.4"), 255, 102, 0, 102);
    EXPECT_COLOR(point_color("float", "255 102 0 1"), 255, 102, 0, 255);
    EXPECT_COLOR(point_color("ushort", "65535 26214 0 65535"), 255, 102, 0, 255);
    EXPECT_COLOR(point_color("int", "255 102 0 255"), 255, 102, 0, 255);
    EXPECT_COLOR(point_color("uchar", "255 102 0"), 255, 102, 0, 255);
    expect_warning("lack 1 of the values");
    EXPECT_COLOR(point_color("float", "nan 0 0 1"), 204, 204, 204, 255);
    expect_warning("colours are missing or not finite");
}

Test(ply, reads_normals_uvs_and_textures) {
    const io_model *model =
        load(BYTES(TEXT "element vertex 1\n" XYZ "property float nx\nproperty float ny\nproperty float nz\n"
                        "property float s\nproperty float t\nend_header\n0 0 0 0 2 0 0.5 0.25\n"));
    TEST_CLOSE(drawn(model, 0).corners[0].normal, 0, (fr_vec3){0, 1, 0});
    TEST_CLOSE(drawn(model, 0).corners[0].uv, 0, (fr_vec2){0.5, 0.75});
    model = load_files(FILES(
        FILE_OF("a.ply", TEXT
                "comment TextureFile a.png\ncomment TextureFile b b.png\nelement vertex 3\n" XYZ
                "element face 2\n" FACES
                "property list uchar float texcoord\nproperty int texnumber\nend_header\n0 0 0\n1 0 0\n0 1 0\n"
                "3 0 1 2 6 0 0 1 0.25 0 1 1\n3 0 1 2 6 0 0 0 0 0 0 0\n"),
        {BYTES("a.png"), png_of(1, 2, 3)}, {BYTES("b b.png"), png_of(4, 5, 6)}));
    TEST_CLOSE(drawn(model, 0).corners[1].uv, 0, (fr_vec2){1, 0.75});
    EXPECT_COLOR(drawn_texel(drawn(model, 0)), 4, 5, 6, 255);
    EXPECT_COLOR(drawn_texel(drawn(model, 1)), 1, 2, 3, 255);
}

Test(ply, reads_face_colours_strips_and_edges) {
    const io_model *model = load(BYTES(
        TEXT
        "element vertex 4\n" XYZ "element face 2\n" FACES
        "property uchar red\nproperty uchar green\nproperty uchar blue\n"
        "element tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty int "
        "vertex1\nproperty int vertex2\n"
        "end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n4 0 1 3 2 9 8 7\n3 0 1 2 1 2 3\n9 0 1 2 3 3 -1 3 2 1\n0 3\n"));
    cr_assert(model->triangles == 6 && model->lines == 1);
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 9, 8, 7, 255);
    EXPECT_COLOR(drawn(model, 1).corners[0].color, 1, 2, 3, 255);
    for (uint32_t face = 2; face <= 4; face++)
        TEST_CLOSE(drawn(model, face).corners[0].normal, 0, (fr_vec3){0, 0, 1});
    TEST_CLOSE(drawn(model, 5).corners[1].position, 0, (fr_vec3){1, 1, 0});
}

Test(ply, names_the_line_or_byte_of_a_fault) {
    expect_refusal(BYTES(TRIANGLE "3 0 1 3\n"), IO_UNREADABLE, 13, "PLY: the vertex index 3 is out of range");
    expect_refusal(BYTES(TRIANGLE "3 0 1 -1\n"), IO_UNREADABLE, 13, "index -1");
    expect_refusal(BYTES(TRIANGLE "3 0 1\n"), IO_UNREADABLE, 13, "vertex index");
    expect_refusal(BYTES(TRIANGLE "-3 0 1 2\n"), IO_UNREADABLE, 13, "length -3");
    expect_refusal(BYTES(TRIANGLE "3 0 1 2\n3 0 1 2\n"), IO_UNREADABLE, 14, "more rows");
    expect_refusal(BYTES(TRIANGLE), IO_UNREADABLE, 13, "truncated");
    expect_refusal(BYTES(TEXT "element vertex 4000000000\n" XYZ "end_header\n0 0 0\n"), IO_UNREADABLE, 0,
                   "4000000000 rows");
    expect_refusal(BYTES(TEXT "element vertex -1\n"), IO_UNREADABLE, 3, "count");
    expect_refusal(BYTES(TEXT "element vertex 1\nproperty real x\n"), IO_UNREADABLE, 4, "\"real\" is not");
    expect_refusal(BYTES(TEXT "element vertex 1\nproperty int q\nend_header\n1\n"), IO_UNREADABLE, 3, "lacks");
    expect_refusal((io_bytes){BIG, sizeof BIG - 2}, IO_UNREADABLE, sizeof BIG - 2, "truncated");
    cr_assert_eq(load_context()->place.unit, IO_AT_BYTE);
}

Test(ply, whole_geometry_is_drawn_without_what_follows_it) {
    cr_assert_eq(
        load(BYTES(TEXT "element vertex 1\n" XYZ "element camera 1\nproperty float f\nend_header\n0 0 0\n"))
            ->points,
        1);
    expect_warning("after its geometry, in \"camera\"");
}

Test(ply, survives_truncation_and_faults) {
    cr_assert_eq(check_truncations(BYTES(BIG)), 0);
    cr_assert_eq(check_truncations(BYTES(LITTLE)), 0);
    check_truncations(BYTES(ASCII));
    check_faults(BYTES(BIG));
    check_faults(BYTES(ASCII));
}
