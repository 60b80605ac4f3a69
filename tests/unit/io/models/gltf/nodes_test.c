#include "draft.h"

#define QUARTER_TURN_ABOUT_Z "[0, 0, 0.7071067811865476, 0.7071067811865476]"

Test(gltf_nodes, scales_then_turns_then_moves_and_then_applies_the_parent) {
    draft_begin_triangle();
    draft_set("nodes", "[{'mesh': 0, 'scale': [2, 3, 1], 'rotation': " QUARTER_TURN_ABOUT_Z
                       ", 'translation': [10, 0, 0]},"
                       "{'children': [0], 'matrix': [1,0,0,0, 0,0,1,0, 0,-1,0,0, 0,0,100,1]}]");
    const fr_placed *triangle = draft_load()->instances;
    EXPECT_AT(triangle, 0, 10, 0, 100);
    EXPECT_AT(triangle, 1, 10, 0, 102);
    EXPECT_AT(triangle, 2, 7, 0, 100);
}

Test(gltf_nodes, takes_a_rounded_quaternion_as_written_and_mends_a_wild_one) {
    draft_begin_triangle();
    draft_set("nodes/0/rotation", "[0, 0, 0.707, 0.707]");
    EXPECT_AT(draft_load()->instances, 1, 1 - 2 * 0.707 * 0.707, 2 * 0.707 * 0.707, 0);
    draft_set("nodes/0/rotation", "[0, 0, 5, 5]");
    EXPECT_AT(draft_load()->instances, 1, 0, 1, 0);
    draft_set("nodes/0/rotation", "[0, 0, 0, 0]");
    EXPECT_AT(draft_load()->instances, 1, 1, 0, 0);
}

Test(gltf_nodes, shares_one_mesh_between_nodes_and_counts_each) {
    draft_begin_triangle();
    draft_add("nodes", "{'mesh': 0, 'translation': [0, 0, 5]}");
    const io_model *model = draft_load();
    cr_assert_eq(model->instance_count, 2);
    cr_expect_eq(model->instances[0].mesh, model->instances[1].mesh);
    cr_expect_eq(model->triangles, 2);
    cr_expect_eq(model->counted, 4);
    TEST_CLOSE(model->bounds.max, 0, (fr_vec3){1, 1, 5});
}

Test(gltf_nodes, draws_the_chosen_scene_or_else_the_first_or_else_everything) {
    draft_begin_triangle();
    draft_add("nodes", "{'mesh': 0, 'translation': [0, 0, 1], 'children': [3, 2]}");
    draft_add("nodes", "{'mesh': 0, 'translation': [0, 0, 2]}");
    draft_add("nodes", "{'mesh': 0, 'translation': [0, 0, 3]}");
    cr_expect_eq(draft_load()->instance_count, 4);
    draft_set("scenes", "[{'nodes': [0]}, {'nodes': [1, 2, 1]}]");
    cr_expect_eq(draft_load()->instance_count, 1);
    draft_set("scene", "1");
    const io_model *model = draft_load();
    cr_assert_eq(model->instance_count, 3);
    EXPECT_AT(&model->instances[0], 0, 0, 0, 1);
    EXPECT_AT(&model->instances[1], 0, 0, 0, 4);
    EXPECT_AT(&model->instances[2], 0, 0, 0, 3);
    draft_set("scene", "2");
    draft_expect_refusal(IO_UNREADABLE, "`scene` is 2, but `scenes` has 2 items");

    draft_begin_triangle();
    draft_set("nodes", "null");
    cr_expect_eq(draft_load()->triangles, 1);
}

Test(gltf_nodes, refuses_cycles_and_shared_nodes) {
    draft_begin_triangle();
    draft_set("nodes/0/children", "[0]");
    draft_expect_refusal(IO_UNREADABLE, "node 0 is its own ancestor");
    draft_set("nodes", "[{'mesh': 0}, {'children': [2]}, {'children': [3, 0]}, {'children': [1]}]");
    draft_expect_refusal(IO_UNREADABLE, "is its own ancestor");

    draft_set("nodes", "[{'mesh': 0}]");
    for (int i = 0; i < 60; i++)
        draft_add("nodes", "{'children': [%d, %d]}", i, i);
    draft_expect_refusal(IO_UNREADABLE, "at /nodes/1/children/1: node 0 is a child of node 1 already");
}

Test(gltf_nodes, follows_a_chain_too_deep_for_recursion) {
    enum { DEPTH = 50000 };
    draft_begin_triangle();
    for (int i = 0; i < DEPTH; i++)
        draft_add("nodes", "{'children': [%d], 'translation': [0, 0, 1]}", i);
    EXPECT_AT(draft_load()->instances, 0, 0, 0, DEPTH);
}

Test(gltf_nodes, drops_a_mesh_whose_transform_overflows) {
    draft_begin_triangle();
    draft_add("nodes", "{'mesh': 0, 'scale': [1e200, 1, 1]}");
    draft_add("nodes", "{'children': [1], 'scale': [1e200, 1, 1]}");
    cr_expect_eq(draft_load()->instance_count, 1);
    draft_expect_warning("transform is not finite");
}

#define INSTANCING "nodes/0/extensions/EXT_mesh_gpu_instancing/attributes"

Test(gltf_copies, places_each_copy_inside_its_node) {
    draft_begin_triangle();
    draft_set("extensionsRequired", "['EXT_mesh_gpu_instancing']");
    draft_set("nodes/0/scale", "[1, 10, 1]");
    draft_set(INSTANCING "/TRANSLATION", "%d", DRAFT_FLOATS("VEC3", 2, 0, 1, 0, 5, 0, 0));
    EXPECT_AT(&draft_load()->instances[0], 1, 1, 10, 0);
    draft_set(INSTANCING "/ROTATION", "%d",
              DRAFT_ARRAY(int16_t, IO_GLTF_INT16, "VEC4", 2, 0, 0, 0, 32767, 0, 0, 32767, 0));
    draft_set("accessors/2/normalized", "true");
    draft_set(INSTANCING "/SCALE", "%d", DRAFT_FLOATS("VEC3", 2, 1, 1, 1, 2, 3, 1));
    const io_model *model = draft_load();
    cr_assert_eq(model->instance_count, 2);
    cr_expect_eq(model->instances[0].mesh, model->instances[1].mesh);
    EXPECT_AT(&model->instances[1], 1, 3, 0, 0);
    EXPECT_AT(&model->instances[1], 2, 5, -30, 0);
    draft_set("accessors/3/count", "1");
    draft_expect_refusal(IO_UNREADABLE, "`SCALE` has 1 elements, but needs 2");
}

Test(gltf_copies, meet_the_limit_before_anything_is_built) {
    draft_begin_triangle();
    draft_add("accessors", "{'componentType': 5126, 'type': 'VEC3', 'count': 60000}");
    draft_attribute("POSITION", 1);
    draft_set(INSTANCING "/TRANSLATION", "1");
    draft_expect_refusal(FR_LIMIT_EXCEEDED, "--max-triangles");
    cr_expect_eq(draft_context()->arena.cleanups, NULL, "a mesh was made");

    draft_set("accessors/1/count", "6");
    draft_context()->limits.max_triangles = 6 * (2 + 1);
    cr_expect_eq(draft_load()->triangles, 12);
    draft_context()->limits.max_triangles--;
    draft_expect_refusal(FR_LIMIT_EXCEEDED, "--max-triangles");
}

Test(gltf_cameras, keep_their_order_lens_and_pose) {
    draft_begin_triangle();
    draft_add("cameras",
              "{'type': 'orthographic', 'orthographic': {'xmag': 2, 'ymag': 3, 'znear': 0, 'zfar': 9}}");
    draft_add("cameras", "{'type': 'perspective', 'perspective': {'yfov': 0.7853981633974483, 'znear': 0.5}}");
    draft_add("cameras", "{'type': 'perspective', 'perspective': {'yfov': 1, 'aspectRatio': 2, 'znear': 1}}");
    draft_add("nodes", "{'camera': 1, 'translation': [9, 9, 9]}");
    draft_add("nodes", "{'camera': 1, 'translation': [1, 0, 0]}");
    draft_add("nodes", "{'children': [2], 'rotation': " QUARTER_TURN_ABOUT_Z "}");
    draft_add("nodes", "{'camera': 0, 'translation': [0, 0, 7]}");
    draft_add("nodes", "{'camera': 3}");
    draft_set("scenes", "[{'nodes': [0, 3]}]");
    const io_model *model = draft_load();
    cr_assert_eq(model->camera_count, 3);
    const io_model_camera *cameras = model->cameras;
    cr_expect(cameras[0].orthographic && cameras[0].half_width == 2 && cameras[0].half_height == 3 &&
              cameras[0].near == 0 && cameras[0].far == 9);
    cr_expect(!cameras[1].orthographic && cameras[1].aspect == 0 && cameras[1].near == 0.5 &&
              cameras[1].far == 0);
    cr_expect_float_eq(cameras[1].fov_y, 45, 1e-12);
    cr_expect_eq(cameras[2].aspect, 2);
    const fr_vec3 right = {1, 0, 0};
    TEST_CLOSE(fr_mat4_point(&cameras[0].model_from_camera, right), 0, (fr_vec3){1, 0, 7});
    TEST_CLOSE(fr_mat4_point(&cameras[1].model_from_camera, right), 1e-12, (fr_vec3){0, 2, 0});
    TEST_CLOSE(fr_mat4_point(&cameras[2].model_from_camera, right), 0, (fr_vec3){1, 0, 0});
    draft_expect_warning("ignored a camera: at /nodes/5/camera");
}

Test(gltf_nodes, hides_a_node_and_all_under_it_but_not_its_camera) {
    draft_begin_triangle();
    draft_set("extensionsRequired", "['KHR_node_visibility']");
    draft_add("cameras", "{'type': 'perspective', 'perspective': {'yfov': 1, 'znear': 1}}");
    draft_add("nodes", "{'mesh': 0, 'camera': 0, 'extensions': {'KHR_node_visibility': {'visible': true}}}");
    draft_add("nodes", "{'mesh': 0, 'children': [1], 'translation': [0, 0, 5],"
                       "'extensions': {'KHR_node_visibility': {'visible': false}}}");
    draft_set("scenes", "[{'nodes': [0, 1, 2]}]");
    const io_model *model = draft_load();
    cr_expect(model->triangles == 1 && model->bounds.max.z == 0);
    cr_expect_eq(model->cameras->model_from_camera.m[2][3], 5);
    draft_set("nodes/0/extensions/KHR_node_visibility/visible", "false");
    draft_expect_refusal(FR_INVALID_VALUE, "KHR_node_visibility hides every mesh");
    draft_set("nodes/2/extensions/KHR_node_visibility", "{}");
    cr_expect_eq(draft_load()->triangles, 2);
}
