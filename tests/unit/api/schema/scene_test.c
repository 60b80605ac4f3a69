#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

#include "support/pixels.h"

Test(scene, ids_count_objects_and_children_inherit_them) {
    const test_reply *reply =
        test_scene("'objects': [{'mesh': 'square'}, {'mesh': 'square', 'scale': 8, 'visible': false},"
                   "{'translate': [2, 2, 0], 'scale': 2, 'children': [{'mesh': 'square'}, {'mesh': 'square', "
                   "'translate': [1, 1, 0], 'id': 9}]},"
                   "{'id': 7, 'children': [{'children': [{'mesh': 'square', 'translate': [7, 7, 0]}]}]},"
                   "{'visible': false, 'children': [{'mesh': 'square', 'scale': 8, 'visible': true}]}]");
    test_expect_map(reply, "id", ".......7 ........ ....99.. ....99.. ..33.... ..33.... ........ 1.......");
}

Test(scene, every_output_has_its_value_and_its_miss) {
    const test_reply *reply = test_scene("'objects': [{'mesh': 'square', 'scale': 4, 'translate': [0, 0, 5]}]");
    static const struct {
        const char *output;
        int channel;
        double hit, miss;
    } values[] = {{"depth", 0, 5, 0}, {"pseudodepth", 0, 0.25, 1}, {"normal", 2, 1, 0},
                  {"id", 0, 1, 0},    {"primitive", 0, 1, -1},     {"color", 3, 255, 0}};
    for (size_t i = 0; i < FR_COUNT(values); i++) {
        cr_expect_float_eq(test_value(reply, values[i].output, 0, 5, values[i].channel), values[i].hit, 1e-6,
                           "%s", values[i].output);
        cr_expect_eq(test_value(reply, values[i].output, 7, 0, values[i].channel), values[i].miss, "%s",
                     values[i].output);
    }
    cr_expect_float_eq(test_value(reply, "position", 0, 5, 1), 2.5, 1e-6);
    cr_expect(isnan(test_value(reply, "position", 7, 0, 0)));
}

Test(scene, normals_come_in_three_spaces) {
    static const struct {
        const char *space;
        double normal[3];
    } cases[] = {{"world", {1, 0, 0}}, {"camera", {0, 0, 1}}, {"opencv", {0, 0, -1}}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const test_reply *reply =
            test_post("/v1/render",
                      "{'width': 1, 'height': 1, 'format': 'json', 'outputs': ['normal'], 'normal_space': '%s',"
                      "'camera': {'orbit': 'right'}, 'scene': {'objects': [{'shape': 'box'}]}}",
                      cases[i].space);
        for (int axis = 0; axis < 3; axis++)
            cr_expect_float_eq(test_value(reply, "normal", 0, 0, axis), cases[i].normal[axis], 1e-6);
    }
}

Test(scene, primitives_count_through_triangles_polygons_lines_and_points) {
    const test_reply *reply = test_scene("'objects': [{'mesh': {'positions': [0,7,0, 1.2,7,0, 0,8.2,0,  2,2,0, "
                                         "6,2,0, 6,6,0, 5,6,0, 5,3,0, 2,3,0,"
                                         "-1,0.5,0, 9,0.5,0,  7.5,7.5,0], 'points': [11], 'lines': [9, 10], "
                                         "'polygons': [[3,4,5,6,7,8]], 'triangles': [0,1,2]}}]");
    test_expect_map(reply, "primitive",
                    "0......3 ........ .....1.. .....1.. .....1.. ..1111.. ........ 22222222");
}

Test(scene, positions_alone_are_a_point_cloud) {
    test_expect_map(test_scene("'objects': [{'mesh': {'positions': [[0.5, 7.5, 0], [2.5, 6.5, 0]]}}]"),
                    "primitive", "0....... ..1..... ........ ........ ........ ........ ........ ........");
}

Test(scene, every_dtype_reads_as_its_numbers) {
    /* Python's struct.pack of 0,0,0, 8,0,0, 0,4,0 and of 0,1,2. */
    static const char *const arrays[][3] = {
        {"float32", "AAAAAAAAAAAAAAAAAAAAQQAAAAAAAAAAAAAAAAAAgEAAAAAA", "AAAAAAAAgD8AAABA"},
        {"float64",
         "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAIEAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAQQAAAAAAAAAAA",
         "AAAAAAAAAAAAAAAAAADwPwAAAAAAAABA"},
        {"uint8", "AAAACAAAAAQA", "AAEC"},
        {"uint16", "AAAAAAAACAAAAAAAAAAEAAAA", "AAABAAIA"},
        {"uint32", "AAAAAAAAAAAAAAAACAAAAAAAAAAAAAAAAAAAAAQAAAAAAAAA", "AAAAAAEAAAACAAAA"},
        {"int32", "AAAAAAAAAAAAAAAACAAAAAAAAAAAAAAAAAAAAAQAAAAAAAAA", "AAAAAAEAAAACAAAA"},
        {"int64",
         "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAACAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAAAAAAAAAAA",
         "AAAAAAAAAAABAAAAAAAAAAIAAAAAAAAA"},
    };
    for (size_t i = 0; i < FR_COUNT(arrays); i++)
        test_expect_map(test_scene("'objects': [{'mesh': {'positions': {'dtype': '%s', 'base64': '%s'}, "
                                   "'triangles': {'dtype': '%s', 'base64': '%s'}}}]",
                                   arrays[i][0], arrays[i][1], arrays[i][0], arrays[i][2]),
                        "id", "........ ........ ........ ........ 1....... 111..... 11111... 1111111.");
}

Test(scene, survey_coordinates_keep_their_precision) {
    const test_reply *reply =
        test_scene("'objects': [{'translate': [-1e9, 0, 0], 'mesh': {'polygons': [[0,1,2,3]], 'positions': "
                   "[1000000001,7,0, 1000000003,7,0, 1000000003,8,0, 1000000001,8,0]}}]");
    test_expect_map(reply, "id", ".11..... ........ ........ ........ ........ ........ ........ ........");
}

Test(scene, clip_planes_keep_their_positive_sides) {
    test_expect_map(
        test_scene(
            "'objects': [{'mesh': 'square', 'scale': 8}], 'clip_planes': [[1, 0, 0, -6], [0, -2, 0, 4]]"),
        "id", "........ ........ ........ ........ ........ ........ ......11 ......11");
}

Test(scene, smooth_angle_joins_the_faces_that_meet_gently) {
    static const char roof[] =
        "'objects': [{'mesh': {'positions': [-0.5,0,0, 3.5,0,1, 3.5,8,1, -0.5,8,0, 7.5,0,0, 7.5,8,0],"
        "'polygons': [[0,1,2,3], [1,4,5,2]], 'smooth_angle': %d}}]";
    cr_expect_float_eq(fabs(test_value(test_scene(roof, 20), "normal", 3, 3, 0)), 1 / sqrt(17), 1e-3);
    cr_expect_float_eq(test_value(test_scene(roof, 40), "normal", 3, 3, 0), 0, 1e-3);
}

Test(scene, a_model_comes_from_an_asset_a_data_uri_or_a_part) {
    static const char obj[] = "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nf 1 2 3 4\n";
    const char *id = json_string_value(json_object_get(test_ok(test_post("/v1/assets", obj))->json, "id"));
    char request[1024];
    int size = snprintf(
        request, sizeof request,
        TEST_FRAME
        "'outputs': ['id'], 'scene': {'objects': [{'model': '%s'}, {'model': 'a.obj', 'translate': [3, 0, 0]},"
        "{'model': 'data:,v 6 0 0%%0Av 8 0 0%%0Av 8 1 0%%0Av 6 1 0%%0Af 1 2 3 4'}]}}",
        id);
    test_double_quotes(request);
    api_part parts[] = {{"request", NULL, {request, (size_t)size}}, {"file", "a.obj", io_bytes_of(obj)}};
    test_expect_map(
        test_send((api_request){.method = "POST", .path = "/v1/render", .parts = parts, .part_count = 2}), "id",
        "........ ........ ........ ........ ........ ........ ........ 11.22.33");
}

/* The red of a white matte square at pixel (1, 3), which is the world's (1.5, 4.5, 0). */
static double lit_by(const char *lights) {
    return test_value(test_scene("'objects': [{'mesh': 'square', 'scale': 8, 'material': {'color': 'white', "
                                 "'roughness': 1}}], 'lights': [%s]",
                                 lights),
                      "color", 1, 3, 0);
}

Test(scene, lights_have_their_stated_strength) {
    cr_expect_eq(lit_by(""), 0);
    cr_expect_geq(lit_by("{'type': 'ambient'}"), 245);
    cr_expect_eq(lit_by("{'type': 'ambient', 'color': 'blue'}"), 0);
    cr_expect_geq(lit_by("{'type': 'directional', 'direction': [0, 0, -5]}"), 245);
    cr_expect_eq(lit_by("{'type': 'directional', 'direction': [0, 0, 5]}"), 0);
    /* A quarter of white is sRGB 137. */
    cr_expect_float_eq(lit_by("{'type': 'directional', 'direction': [0, 0, -1], 'intensity': 0.25}"), 137, 4);
    cr_expect_float_eq(lit_by("{'type': 'point', 'position': [1.5, 4.5, 2]}"), 137, 4);
    cr_expect_float_eq(lit_by("{'type': 'spot', 'position': [1.5, 4.5, 2], 'direction': [0, 0, -1]}"), 137, 4);
    cr_expect_eq(
        lit_by("{'type': 'spot', 'position': [1.5, 4.5, 2], 'direction': [1, 0, -1], 'outer_angle': 40}"), 0);
}
