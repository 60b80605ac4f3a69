#include "draft.h"

/* Five vertices whose x is their index. */
static void begin_row(int mode) {
    draft_begin_triangle();
    draft_attribute("POSITION", DRAFT_FLOATS("VEC3", 5, 0, 0, 0, 1, 1, 0, 2, 4, 0, 3, 9, 0, 4, 16, 0));
    draft_set("meshes/0/primitives/0/mode", "%d", mode);
}

static void expect_corners(const io_model *model, const char *digits, bool reversed) {
    cr_assert_eq(3 * model->triangles + 2 * model->lines + model->points, strlen(digits));
    for (size_t i = 0; digits[i]; i++)
        cr_expect_eq(draft_position(model->instances, i).x, reversed ? '4' - digits[i] : digits[i] - '0',
                     "corner %zu of %s", i, digits);
}

Test(gltf_topology, assembles_every_mode_with_and_without_indices) {
    static const char *const corners[] = {"01234", "0123",      "0112233440", "01122334",
                                          "012",   "012132234", "120230340"};
    for (int mode = 0; mode < 7; mode++) {
        begin_row(mode);
        const io_model *model = draft_load();
        cr_expect(mode == 0 ? model->points : mode < 4 ? model->lines : model->triangles);
        expect_corners(model, corners[mode], false);
        draft_set("meshes/0/primitives/0/indices", "%d", DRAFT_INDICES(5, 4, 3, 2, 1, 0));
        expect_corners(draft_load(), corners[mode], true);
        cr_expect_eq(draft_context()->warnings.count, mode == 1 || mode == 4, "a vertex is left over");
    }
}

Test(gltf_topology, reads_indices_of_each_width) {
    begin_row(4);
    draft_set("meshes/0/primitives/0/indices", "%d", DRAFT_ARRAY(uint8_t, IO_GLTF_UINT8, "SCALAR", 3, 4, 0, 2));
    expect_corners(draft_load(), "402", false);
    draft_set("meshes/0/primitives/0/indices", "%d",
              DRAFT_ARRAY(uint32_t, IO_GLTF_UINT32, "SCALAR", 3, 1, 4, 3));
    expect_corners(draft_load(), "143", false);
    draft_set("meshes/0/primitives/0/indices", "%d", DRAFT_FLOATS("SCALAR", 3, 1, 4, 3));
    draft_expect_refusal(IO_UNREADABLE, "unsigned integers");
}

Test(gltf_topology, refuses_an_index_out_of_range_and_an_unknown_mode) {
    begin_row(4);
    draft_set("meshes/0/primitives/0/indices", "%d", DRAFT_INDICES(3, 0, 5, 1));
    draft_expect_refusal(IO_UNREADABLE, "index number 1 is 5, but there are 5 vertices");
    begin_row(7);
    draft_expect_refusal(IO_UNREADABLE, "at /meshes/0/primitives/0/mode");
}

Test(gltf_topology, keeps_only_the_vertices_that_a_primitive_uses) {
    begin_row(5);
    draft_set("meshes/0/primitives/0/indices", "%d", DRAFT_INDICES(4, 4, 1, 3, 4));
    const io_model *model = draft_load();
    expect_corners(model, "413143", false);
    cr_expect_eq(model->instances->mesh->vertex_count, 3);

    draft_add("meshes", "{'primitives': [{'attributes': {'POSITION': 1}, 'indices': %d}]}",
              DRAFT_INDICES(3, 3, 2, 4));
    draft_add("nodes", "{'mesh': 1}");
    const fr_placed *second = &draft_load()->instances[1];
    EXPECT_AT(second, 0, 3, 9, 0);
    EXPECT_AT(second, 2, 4, 16, 0);
}

Test(gltf_topology, numbers_primitives_through_the_file_whatever_the_scene_draws) {
    begin_row(5);
    draft_add("meshes", "{'primitives': [{'attributes': {'POSITION': 1}, 'mode': 2}]}");
    draft_add("meshes", "{'primitives': [{'attributes': {'POSITION': 1}, 'mode': 0}, {'attributes': {}},"
                        "{'attributes': {'POSITION': 0}}]}");
    draft_set("nodes", "[{'mesh': 2}, {'mesh': 0}, {'mesh': 2}]");
    const io_model *model = draft_load();
    static const uint32_t firsts[] = {3 + 5, 3 + 5 + 5, 0, 3 + 5, 3 + 5 + 5};
    cr_assert_eq(model->instance_count, FR_COUNT(firsts));
    for (size_t i = 0; i < FR_COUNT(firsts); i++)
        cr_expect_eq(model->instances[i].first_primitive, firsts[i]);
}
