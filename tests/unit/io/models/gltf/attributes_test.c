#include "draft.h"

static fr_vec3 normal_at(const fr_placed *instance, size_t corner) {
    return fr_vec3_of(draft_corner(instance, corner) + instance->mesh->normal_at);
}

static const float *color_at(const fr_placed *instance, size_t corner) {
    return draft_corner(instance, corner) + instance->mesh->color_at;
}

Test(gltf_attributes, colours_are_linear_and_opaque_without_alpha) {
    draft_begin_triangle();
    draft_attribute("COLOR_0", DRAFT_FLOATS("VEC3", 3, 0.25F, 0.5F, 1, 0, 0, 0, 0, 0, 0));
    const fr_placed *triangle = draft_load()->instances;
    cr_expect_arr_eq(color_at(triangle, 0), ((float[]){0.25F, 0.5F, 1, 1}), 16);
    cr_expect_eq(triangle->material->color.r, 1, "the default material must not tint them");
    draft_attribute("COLOR_0", DRAFT_ARRAY(uint8_t, IO_GLTF_UINT8, "VEC4", 3, [8] = 255, 0, 51, 102));
    cr_expect_arr_eq(color_at(draft_load()->instances, 2), ((float[]){1, 0, 0.2F, 0.4F}), 16);
}

Test(gltf_attributes, faces_are_flat_without_normals) {
    draft_begin_triangle();
    cr_expect_eq(draft_load()->instances->mesh->normal_at, 0);
    draft_attribute("NORMAL", DRAFT_FLOATS("VEC3", 3, 0, 0, 1, 0.6F, 0, 0.8F, 0, 0, 1));
    TEST_CLOSE(normal_at(draft_load()->instances, 1), 1e-6, (fr_vec3){0.6, 0, 0.8});
}

Test(gltf_attributes, geometry_outlives_a_fault_in_the_others) {
    draft_begin_triangle();
    draft_attribute("NORMAL", 99);
    draft_attribute("TEXCOORD_0", DRAFT_FLOATS("VEC2", 2, 0, 0, 1, 1));
    draft_attribute("COLOR_0", DRAFT_FLOATS("VEC3", 3, NAN, 0, 0, 0, 0, 0, 0, 0, 0));
    draft_attribute("_TEMPERATURE", 99);
    draft_set("animations", "[{'channels': 7}]");
    cr_expect_eq(draft_load()->triangles, 1);
    draft_expect_warning("ignored normals: at /meshes/0/primitives/0/attributes/NORMAL");
    draft_expect_warning("`TEXCOORD_0` has 2 elements, but needs 3");
    draft_expect_warning("not finite");
}

/* Targets that lift the triangle by 1 and move its first corner by 10 along x. */
static void begin_morphs(void) {
    draft_begin_triangle();
    draft_attribute("NORMAL", DRAFT_FLOATS("VEC3", 3, 0, 0, 1, 0, 0, 1, 0, 0, 1));
    int slide = DRAFT_FLOATS("VEC3", 3, 10, 0, 0, 0, 0, 0, 0, 0, 0);
    draft_set("meshes/0/primitives/0/targets", "[{'POSITION': 1}, {'POSITION': %d, 'NORMAL': %d}]", slide,
              slide);
}

Test(gltf_morphs, take_the_node_s_weights_or_else_the_mesh_s_or_else_zeros) {
    begin_morphs();
    EXPECT_AT(draft_load()->instances, 0, 0, 0, 0);
    draft_set("meshes/0/weights", "[2, 0.1]");
    draft_add("nodes", "{'mesh': 0, 'weights': [-1, 0], 'scale': [1, 1, 3]}");
    draft_add("nodes", "{'mesh': 0}");
    const fr_placed *instances = draft_load()->instances;
    EXPECT_AT(&instances[0], 0, 1, 0, 2);
    TEST_CLOSE(normal_at(&instances[0], 0), 1e-6, (fr_vec3){M_SQRT1_2, 0, M_SQRT1_2});
    EXPECT_AT(&instances[1], 0, 0, 0, -3);
    cr_expect_eq(instances[2].mesh, instances[0].mesh);
}

Test(gltf_morphs, limit_the_targets_that_have_a_weight) {
    begin_morphs();
    char targets[257 * 16] = "";
    char weights[257 * 2 + 1] = "";
    for (size_t i = 0; i < 257; i++) {
        memcpy(targets + 15 * i, ",{'POSITION':1}", 16);
        memcpy(weights + 2 * i, ",1", 3);
    }
    draft_set("meshes/0/primitives/0/targets", "[%s]", targets + 1);
    draft_set("meshes/0/weights", "[0%s]", weights + 2);
    EXPECT_AT(draft_load()->instances, 0, 0, 0, 256);
    draft_set("meshes/0/weights", "[%s]", weights + 1);
    draft_expect_refusal(FR_LIMIT_EXCEEDED, "more than 256 morph targets");
}

/* Joint 0 moves by (0, 0, 10). Joint 1 is its child, bound at (1, 0, 0), and turns a quarter about y. The
 * corners follow joint 0, joint 1, and both equally. */
static void begin_skin(void) {
    draft_begin_triangle();
    draft_set("nodes",
              "[{'mesh': 0, 'skin': 0, 'translation': [99, 99, 99]},"
              "{'translation': [0, 0, 10], 'children': [2]},"
              "{'translation': [1, 0, 0], 'rotation': [0, 0.7071067811865476, 0, 0.7071067811865476]}]");
    draft_attribute("NORMAL", DRAFT_FLOATS("VEC3", 3, 0, 0, 1, 0, 0, 1, 0, 0, 1));
    draft_attribute("JOINTS_0",
                    DRAFT_ARRAY(uint8_t, IO_GLTF_UINT8, "VEC4", 3, 0, 7, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1));
    draft_attribute("WEIGHTS_0", DRAFT_FLOATS("VEC4", 3, 1, 0, 0, 0, 1, 0, 0, 0, 0.5F, 0, 0, 0.5F));
    int binds = DRAFT_FLOATS(
        "MAT4", 2, [0] = 1, [5] = 1, [10] = 1, [15] = 1, [16] = 1, [21] = 1, [26] = 1, [28] = -1, [31] = 1);
    draft_add("skins", "{'joints': [1, 2], 'inverseBindMatrices': %d}", binds);
}

Test(gltf_skin, blends_the_joints_and_ignores_the_node_s_own_transform) {
    begin_skin();
    const fr_placed *triangle = draft_load()->instances;
    EXPECT_AT(triangle, 0, 0, 0, 10);
    EXPECT_AT(triangle, 1, 1, 0, 10);
    EXPECT_AT(triangle, 2, 0.5, 1, 10.5);
    TEST_CLOSE(normal_at(triangle, 1), 1e-6, (fr_vec3){1, 0, 0});
    draft_set("skins/0/inverseBindMatrices", "null");
    EXPECT_AT(draft_load()->instances, 1, 1, 0, 9);
}

Test(gltf_skin, follows_morphs_and_takes_further_sets_of_joints) {
    begin_skin();
    draft_set("meshes/0/primitives/0/targets", "[{'POSITION': 1}]");
    draft_set("meshes/0/weights", "[2]");
    EXPECT_AT(draft_load()->instances, 1, 3, 0, 10);
    begin_skin();
    draft_attribute("JOINTS_1", DRAFT_ARRAY(uint16_t, IO_GLTF_UINT16, "VEC4", 3, 1, [11] = 0));
    draft_attribute("WEIGHTS_1", DRAFT_FLOATS("VEC4", 3, 3, [11] = 0));
    EXPECT_AT(draft_load()->instances, 0, 0.75, 0, 10.75);
}

Test(gltf_skin, leaves_a_primitive_without_joints_to_its_node) {
    begin_skin();
    draft_set("meshes/0/primitives/0/attributes/JOINTS_0", "null");
    EXPECT_AT(draft_load()->instances, 0, 99, 99, 99);
}

Test(gltf_skin, keeps_the_winding_of_a_mirroring_node) {
    begin_skin();
    draft_add("nodes", "{'children': [0, 1], 'scale': [1, -1, 1]}");
    const fr_placed *triangle = draft_load()->instances;
    EXPECT_AT(triangle, 2, 0.5, -1, 10.5);
    cr_expect_lt(fr_mat4_determinant3(&triangle->world_from_model), 0);
    TEST_CLOSE(fr_mat4_direction(&triangle->world_from_model, normal_at(triangle, 1)), 1e-6,
               (fr_vec3){1, 0, 0});
}

Test(gltf_skin, refuses_joints_and_matrices_that_are_not_there) {
    begin_skin();
    draft_set("skins/0/joints", "[1]");
    draft_expect_refusal(IO_UNREADABLE, "names a joint beyond the 1 of its skin");
    draft_set("skins/0/joints", "[1, 2, 1]");
    draft_expect_refusal(IO_UNREADABLE, "`inverseBindMatrices` has 2 elements, but needs 3");
    draft_set("skins/0/joints", "[1, 3]");
    draft_expect_refusal(IO_UNREADABLE, "`joints[1]` is 3, but `nodes` has 3 items");
}

Test(gltf_attributes, clamps_morphed_colours) {
    draft_begin_triangle();
    int colors = DRAFT_FLOATS("VEC3", 3, 0.75F, 0.25F, 0, 0, 0, 0, 0, 0, 0);
    draft_attribute("COLOR_0", colors);
    draft_set("meshes/0/primitives/0/targets", "[{'COLOR_0': %d}]", colors);
    draft_set("meshes/0/weights", "[1]");
    const fr_placed *triangle = draft_load()->instances;
    TEST_CLOSE(fr_vec3_of(draft_corner(triangle, 0) + triangle->mesh->color_at), 1e-7, (fr_vec3){1, 0.5, 0});
}
