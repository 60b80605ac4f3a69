#include "loading.h"

#include "math/elementary.h"

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
#define VISUAL(geometry, more) "<visual><geometry>" geometry "</geometry>" more "</visual>"
#define LINK(name, visuals) "<link name='" name "'>" visuals "</link>"
#define JOINT(name, type, parent, child, more)                                                                 \
    "<joint name='" name "' type='" type "'><parent link='" parent "'/><child link='" child "'/>" more         \
    "</joint>"
#define TIP LINK("tip", VISUAL("<box size='0 0 0'/>", "<origin xyz='1 0 0'/>"))
#define COLOR(rgba) "<material name='own'><color rgba='" rgba "'/></material>"

/* Its content is on line 2. */
static io_bytes robot(const char *content) {
    return text_of("<robot name='r'>\n%s</robot>", content);
}

static fr_vec3 tip_at(const io_model *model, const double *values) {
    io_context *context = load_context();
    const fr_placed *posed =
        fr_pose_model(&context->job, &context->arena, &(fr_model){model->instances, 1, model->rig},
                      &(fr_rig_pose){.values = values});
    return (fr_vec3){posed->world_from_model.m[0][3], posed->world_from_model.m[1][3],
                     posed->world_from_model.m[2][3]};
}

Test(urdf, sizes_its_shapes_and_turns_them_by_roll_pitch_and_yaw) {
    static const struct {
        const char *visual;
        fr_vec3 reach;
    } cases[] = {{VISUAL("<box size='2 4 6'/>", ""), {1, 2, 3}},
                 {VISUAL("<box size='2 4 6'/>", "<origin rpy='1.57079632679 0 1.57079632679'/>"), {3, 1, 2}},
                 {VISUAL("<cylinder radius='1' length='6'/>", ""), {1, 1, 3}},
                 {VISUAL("<capsule radius='1' length='6'/>", ""), {1, 1, 4}},
                 {VISUAL("<sphere radius='2'/>", "<origin xyz='1 0 0'/>"), {3, 2, 2}}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        TEST_CLOSE(load(robot(text_of(LINK("a", "%s"), cases[i].visual).data))->bounds.max, 1e-6,
                   cases[i].reach);
}

Test(urdf, moves_by_each_type_of_joint) {
    static const struct {
        const char *type, *axis;
        double values[6];
        fr_vec3 tip;
    } cases[] = {{"fixed", "0 0 0", {1}, {1, 0, 5}},
                 {"revolute", "0 0 2", {FR_PI / 2}, {0, 1, 5}},
                 {"continuous", "0 1 0", {FR_PI / 2}, {0, 0, 4}},
                 {"prismatic", "0 3 4", {5}, {1, 3, 9}},
                 {"planar", "0 0 1", {2, 3, FR_PI}, {1, 3, 5}},
                 {"floating", "0 0 0", {1, 2, 3, FR_PI / 2, -FR_PI / 6, 1}, {1, 2.8660254037844, 8.5}}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const io_model *model =
            load(robot(text_of(TIP JOINT("j", "%s", "world", "tip", "<origin xyz='0 0 5'/><axis xyz='%s'/>"),
                               cases[i].type, cases[i].axis)
                           .data));
        TEST_CLOSE(model->bounds.min, 0, (fr_vec3){1, 0, 5});
        TEST_CLOSE(tip_at(model, cases[i].values), 1e-9, cases[i].tip);
    }
}

#define FOLLOWERS                                                                                              \
    TIP LINK("a", "") LINK("b", "") LINK("c", "")                                                              \
        JOINT("last", "prismatic", "c", "tip",                                                                 \
              "<axis xyz='0 0 1'/><mimic joint='middle' multiplier='3' offset='1'/>")                          \
            JOINT("middle", "prismatic", "b", "c",                                                             \
                  "<axis xyz='0 1 0'/><mimic joint='first' multiplier='-2' offset='4'/>")                      \
                JOINT("first", "prismatic", "a", "b", "<limit lower='-1' upper='7'/>")

Test(urdf, follows_a_chain_of_mimics_in_any_order) {
    const io_model *model = load(robot(FOLLOWERS));
    cr_assert(model->rig->value_count == 1 && strcmp(model->rig->value_names[0], "first") == 0);
    cr_assert(model->part_count == 4 && strcmp(model->parts[model->instances->part], "tip") == 0);
    TEST_CLOSE(tip_at(model, (double[]){5}), 0, (fr_vec3){1 + 5, -2 * 5 + 4, 3 * (-2 * 5 + 4) + 1});
    check_faults(robot(FOLLOWERS));
}

static io_bytes package(const char *visual, const char *colors) {
    return zip_of(FILES(
        {BYTES("ws/arm/urdf/r.urdf"),
         robot(
             text_of(LINK("a", "%s") "<material name='blue'><color rgba='0 0 1 1'/></material>", visual).data)},
        FILE_OF("ws/leg/meshes/m.obj", TRIANGLE TRIANGLE "# and a longer file\n"),
        FILE_OF("ws/arm/meshes/m.obj", "mtllib m.mtl\nusemtl a\n" TRIANGLE),
        {BYTES("ws/arm/meshes/m.mtl"), text_of("newmtl a\nKd %s\n", colors)}));
}

#define MESH "<mesh filename='package://arm/meshes/m.obj' scale='2 -3 1'/>"

Test(urdf, finds_meshes_in_their_package_and_paints_those_that_are_bare) {
    const io_model *model = load(package(VISUAL(MESH, "<material name='blue'/>") VISUAL(MESH, ""), ".8 .8 .8"));
    expect_warning(NULL);
    cr_assert(strcmp(model->format, "urdf") == 0 && model->triangles == 2 && model->counted == 3);
    TEST_CLOSE(model->bounds, 0, (fr_box){{0, -3, 0}, {2, 0, 0}});
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 0, 0, 255, 255);
    io_bytes green = package(VISUAL(MESH, COLOR("1 0 0 1")), "0 1 0");
    EXPECT_COLOR(drawn(load(green), 0).corners[0].color, 0, 255, 0, 255);
    check_faults(green);
}

Test(urdf, leaves_an_archive_its_model_unless_that_is_one_of_its_meshes) {
    io_file files[] = {{BYTES("r.urdf"), robot(LINK("a", VISUAL("<mesh filename='part.obj'/>", "")))},
                       FILE_OF("other.obj", TRIANGLE)};
    cr_assert_str_eq(load(zip_of(files, 2))->format, "obj");
    files[1].name = BYTES("meshes/part.obj");
    cr_assert_str_eq(load(zip_of(files, 2))->format, "urdf");
    files[0].content = gzip_of(files[0].content);
    cr_assert_str_eq(load_files(files, 2)->format, "urdf");
}

Test(urdf, takes_the_comments_that_ros_takes) {
    cr_assert_eq(
        load(BYTES("<!-- a -- <xacro:b/> -->\n<?xml version='1.0'?><robot>" TIP "</robot>"))->triangles, 12);
}

Test(urdf, takes_a_default_from_optenv_and_a_misplaced_material) {
    const io_model *model =
        load(robot(LINK("a", VISUAL("<box size='$(optenv SIZE 2 4 6)'/>" COLOR("1 0 0 1"), ""))));
    TEST_CLOSE(model->bounds.max, 0, (fr_vec3){1, 2, 3});
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 0, 0, 255);
}

Test(urdf, says_what_is_wrong_and_where) {
    static const char *const cases[][2] = {
        {TIP TIP, "two links are named \"tip\""},
        {TIP JOINT("j", "fixed", "hand", "tip", ""), "\"j\" names the link \"hand\""},
        {TIP JOINT("j", "fixed", "tip", "tip", ""), "cycle"},
        {TIP JOINT("j", "fixed", "world", "tip", "") JOINT("k", "fixed", "world", "tip", ""), "second parent"},
        {TIP JOINT("j", "revolute", "world", "tip", "<axis xyz='0 0 0'/>"), "no length"},
        {TIP JOINT("j", "revolute", "world", "tip", "<mimic joint='j'/>"), "leads back"},
        {TIP JOINT("j", "revolute", "world", "tip", "<mimic joint='k'/>"), "\"k\", which does not exist"},
        {LINK("a", VISUAL("<box size='1 2'/>", "")), "size=\"1 2\" is not three"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        expect_refusal(robot(cases[i][0]), IO_UNREADABLE, 2, cases[i][1]);
    expect_refusal(robot("<xacro:include filename='a'/>"), IO_UNSUPPORTED_FORMAT, 0, "xacro FILE");
    expect_refusal(robot(LINK("a", VISUAL(MESH, ""))), FR_INVALID_VALUE, 0, "meshes are missing");
    expect_refusal(zip_of(FILES({BYTES("m.obj"), robot(LINK("a", VISUAL(MESH, "")))})), IO_UNSUPPORTED_FORMAT,
                   0, "itself a URDF");
    expect_refusal(zip_of(FILES({BYTES("r.urdf"), robot(LINK("a", VISUAL(MESH, "")))},
                                FILE_OF("m.obj", "v 1 2 3\nv 1 x"))),
                   IO_UNREADABLE, 2, "(in \"m.obj\")");
    load(robot(TIP LINK("a", VISUAL(MESH, ""))));
    expect_warning("\"package://arm/meshes/m.obj\" is missing");
    cr_assert_eq(check_truncations(robot(FOLLOWERS)), 0);
}
