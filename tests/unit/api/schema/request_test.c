/* Every way for a render request to be wrong: the status, the field, and words of the cause or the cure. */
#include <criterion/criterion.h>
#include <stdio.h>

#include "support/pixels.h"

typedef struct bad_case {
    const char *json, *pointer, *words;
} bad_case;

/* Each case's JSON goes between `before` and `after`, and its pointer after `base`. */
static void expect_all(const char *before, const char *after, const char *base, int status, const char *code,
                       const bad_case *cases) {
    for (; cases->json; cases++) {
        char pointer[256];
        snprintf(pointer, sizeof pointer, "%s%s", base, cases->pointer);
        test_expect_problem(test_post("/v1/render", "%s%s%s", before, cases->json, after), status, code,
                            pointer, cases->words);
    }
}

Test(request, an_unknown_key_gets_the_nearest_known_one) {
    expect_all(
        "{", "}", "", 422, "unknown_key",
        (bad_case[]){{"'widht': 4", "/widht", "did you mean `width`?"},
                     {"'WIDTH': 4", "/WIDTH", "`width`?"},
                     {"'output': []", "/output", "`outputs`?"},
                     {"'a/b~': null", "/a~1b~0", "use one of width, height"},
                     {"'scene': {'object': []}", "/scene/object", "`objects`?"},
                     {"'scene': {'objects': [{'rotation': 1}]}", "/scene/objects/0/rotation", "`rotate`?"},
                     {"'scene': {'objects': [{'material': {'colour': 1}}]}", "/scene/objects/0/material/colour",
                      "`color`?"},
                     {"'scene': {'lights': [{'tpye': 'point'}]}", "/scene/lights/0/tpye", "`type`?"},
                     {"'scene': {'lights': [{'type': 'ambient', 'position': [0,0,0]}]}",
                      "/scene/lights/0/position", "intensity"},
                     {"'views': [{'cam': {}}]", "/views/0/cam", "`camera`?"},
                     {"'stereo': {'seperation': 1}", "/stereo/seperation", "`separation`?"},
                     {0}});
}

Test(request, a_key_from_another_program_or_level_is_led_to_its_place) {
    expect_all("{", "}", "", 422, "unknown_key",
               (bad_case[]){{"'objects': []", "/objects", "belongs in `scene`"},
                            {"'camera': {'fov_y': 9}", "/camera/fov_y", "belongs in `projection`"},
                            {"'camera': {'position': 1}", "/camera/position", "`eye`?"},
                            {"'stereo': {'position': 1}", "/stereo/position", "use one of separation"},
                            {0}});
    expect_all("{'scene': {'objects': [{", "}]}}", "/scene/objects/0", 422, "unknown_key",
               (bad_case[]){{"'color': 'red'", "/color", "belongs in `material`"},
                            {"'position': 1", "/position", "`translate`?"},
                            {"'mesh': {'faces': []}", "/mesh/faces", "`triangles`?"},
                            {0}});
}

Test(request, null_means_absent) {
    const test_reply *reply = test_ok(test_post(
        "/v1/render",
        "{'width': null, 'height': 2, 'format': 'raw', 'camera': null, 'frames': null, 'turntable': null, "
        "'scene': {'lights': null, 'objects': [{'shape': 'box', 'mesh': null, 'material': {'color': "
        "null}}]}}"));
    cr_expect_str_eq(test_header(reply, "Frusta-Shape"), "2,512,4");
}

Test(request, bad_frames_and_formats) {
    expect_all("{", "}", "", 422, "invalid_value",
               (bad_case[]){{"'width': '64'", "/width", "not the string \"64\""},
                            {"'width': 0", "/width", "from 1 to 16384"},
                            {"'height': 1.5", "/height", "whole number"},
                            {"'antialias': 2", "/antialias", "1, 4 or 16"},
                            {"'antialias': true", "/antialias", "1, 4 or 16"},
                            {"'raster': 'clasic'", "/raster", "`classic`?"},
                            {"'background': '#12345'", "/background", "#rrggbb"},
                            {"'background': [255, 0, 0]", "/background/0", "from 0 to 1"},
                            {"'background': {}", "/background/image", "missing"},
                            {"'background': {'image': '/etc/hostname'}", "/background/image", "opens no path"},
                            {"'outputs': []", "/outputs", "empty"},
                            {"'outputs': 1", "/outputs", "an array"},
                            {"'outputs': ['normals']", "/outputs/0", "`normal`?"},
                            {"'outputs': [null]", "/outputs/0", "missing"},
                            {"'outputs': ['id', 'depth', 'id']", "/outputs/2", "twice"},
                            {"'outputs': ['position']", "/format", "npy"},
                            {"'outputs': ['primitive'], 'format': 'apng'", "/format", "npy"},
                            {"'outputs': ['depth'], 'format': 'jpeg'", "/format", "npy"},
                            {"'outputs': ['depth', 'id'], 'format': 'npy'", "/format", "npz"},
                            {"'outputs': ['depth', 'id'], 'format': 'png'", "/format", "npz"},
                            {"'format': 'jpge'", "/format", "`jpeg`?"},
                            {"'turntable': 2, 'format': 'png'", "/format", "apng"},
                            {"'turntable': 0", "/turntable", "at least 1"},
                            {"'frames': []", "/frames", "empty"},
                            {"'frames': 3", "/frames", "an array"},
                            {"'frames': [{}, null]", "/frames/1", "a camera"},
                            {"'frames': [{}], 'turntable': 2", "/turntable", "both"},
                            {"'views': [{}], 'stereo': {}", "/stereo", "both"},
                            {"'quality': 101", "/quality", "from 1 to 100"},
                            {"'depth_scale': 0", "/depth_scale", "above 0"},
                            {"'fps': 0", "/fps", "from 0.001"},
                            {0}});
}

Test(request, bad_cameras_and_viewports) {
    expect_all("{'scene': {'objects': [{'shape': 'box'}]}, ", "}", "", 422, "invalid_value",
               (bad_case[]){
                   {"'camera': {'eye': [1,2,3], 'target': [1,2,3]}", "/camera/target", NULL},
                   {"'camera': {'projection': {'near': 2, 'far': 2}}", "/camera/projection/near", "far"},
                   {"'frames': [{}, {}, {'eye': [1,2,3], 'target': [1,2,3]}]", "/frames/2/target", NULL},
                   {"'frames': [{}], 'camera': {'projection': {'fov_y': 0}}", "/camera/projection/fov_y", NULL},
                   {"'views': [{}, {'camera': {'eye': [1]}}]", "/views/1/camera/eye", "3 numbers"},
                   {"'views': []", "/views", "empty"},
                   {"'viewport': [0, 0, 4]", "/viewport", "4 numbers"},
                   {"'viewport': [0, 0, 0, 4]", "/viewport/2", "from 1"},
                   {"'viewport': [0.5, 0, 4, 4]", "/viewport/0", "whole"},
                   {"'viewport_origin': 'bottom'", "/viewport_origin", "`bottom_left`?"},
                   {"'stereo': {}, 'width': 1", "/stereo", "`width`"},
                   {"'stereo': {'convergence': -1}", "/stereo/convergence", NULL},
                   {"'stereo': {'layout': 'anaglyph'}, 'outputs': ['id']", "/stereo/layout", "side_by_side"},
                   {0}});
}

Test(request, bad_scenes) {
    expect_all(
        "{'scene': {", "}}", "/scene", 422, "invalid_value",
        (bad_case[]){
            {"'objects': {}", "/objects", "an array"},
            {"'objects': [null]", "/objects/0", "an object"},
            {"'objects': [{}]", "/objects/0", "`shape`"},
            {"'objects': [{'shape': 'box', 'children': []}]", "/objects/0/children", "both"},
            {"'objects': [{'children': [{'shape': 'cube'}]}]", "/objects/0/children/0/shape", "`box`?"},
            {"'objects': [{'shape': 'box', 'id': 0}]", "/objects/0/id", "from 1"},
            {"'objects': [{'shape': 'box', 'visible': 0}]", "/objects/0/visible", "true or false"},
            {"'objects': [{'mesh': 7}]", "/objects/0/mesh", "the name of one"},
            {"'objects': [{'mesh': 'a'}]", "/objects/0/mesh", "define it"},
            {"'meshes': {'table': {'positions': []}}, 'objects': [{'mesh': 'tabel'}]", "/objects/0/mesh",
             "`table`?"},
            {"'meshes': {'unused': {}}", "/meshes/unused/positions", "missing"},
            {"'objects': [{'model': 'bunny.obj'}]", "/objects/0/model", "/v1/assets"},
            {"'objects': [{'scale': 1e200, 'children': [{'scale': 1e200, 'shape': 'box'}]}]",
             "/objects/0/children/0", "overflows"},
            {"'objects': [{'shape': 'box', 'material': {'roughness': 2}}]", "/objects/0/material/roughness",
             "from 0 to 1"},
            {"'objects': [{'shape': 'box', 'material': {'line_width': 0}}]", "/objects/0/material/line_width",
             "above 0"},
            {"'objects': [{'shape': 'box', 'material': {'point_size': 999}}]", "/objects/0/material/point_size",
             "256"},
            {"'lights': [{}]", "/lights/0/type", "missing"},
            {"'lights': [{'type': 'point'}]", "/lights/0/position", "missing"},
            {"'lights': [{'type': 'directional', 'direction': [0,0,0]}]", "/lights/0/direction", "length"},
            {"'lights': [{'type': 'ambient', 'intensity': -1}]", "/lights/0/intensity", "from 0"},
            {"'lights': [{'type': 'spot', 'position': [0,0,0], 'direction': [0,0,1], 'inner_angle': 50}]",
             "/lights/0/inner_angle", "45"},
            {"'clip_planes': [[0,0,0,1]]", "/clip_planes/0", "no plane"},
            {"'clip_planes': [1,2,3,4,5,6,7]", "/clip_planes", "at most 6"},
            {0}});
}

Test(request, bad_meshes) {
    expect_all("{'scene': {'meshes': {'m': {", "}}}}", "/scene/meshes/m/positions", 422, "invalid_value",
               (bad_case[]){{"'positions': [0,0,0,1]", "", "a multiple of 3"},
                            {"'positions': 'AAAA'", "", "`base64`"},
                            {"'positions': [[0,0,0], [1,0]]", "/1", "a row of 3"},
                            {"'positions': [[0,0], [1,0], [1,1]]", "/0", "a row of 3"},
                            {"'positions': [[0,0,0], [1,null,0]]", "/1/1", "a number, not null"},
                            {"'positions': [0,0,1e39]", "/2", "float32"},
                            {"'positions': {'base64': 'AAAA'}", "/dtype", "missing"},
                            {"'positions': {'base64': 'AAAA', 'dtype': 'float'}", "/dtype", "`float32`?"},
                            {"'positions': {'base64': 'AAAA', 'dtype': 'float32'}", "/base64", "3 bytes"},
                            {"'positions': {'base64': 'AAAAAAAAwH8AAAAA', 'dtype': 'float32'}", "",
                             "number 1 of `positions` must be finite"},
                            {0}});
    expect_all(
        "{'scene': {'meshes': {'m': {'positions': [0,0,0, 1,0,0, 0,1,0], ", "}}}}", "/scene/meshes/m", 422,
        "invalid_value",
        (bad_case[]){
            {"'triangles': [[0,1,3]]", "/triangles/0/2", "one of the 3 positions, counted from 0, not 3"},
            {"'triangles': [0,-1,2]", "/triangles/1", "not -1"},
            {"'lines': [0,0.5]", "/lines/1", "not 0.5"},
            {"'lines': [0,1,2]", "/lines", "a multiple of 2"},
            {"'points': {'base64': '/////w==', 'dtype': 'int32'}", "/points", "not -1"},
            {"'polygons': [0,1,2]", "/polygons/0", "a row of 3 or more"},
            {"'polygons': [[0,1]]", "/polygons/0", "a row of 3 or more"},
            {"'polygons': [[0,1,2], [0,1,9]]", "/polygons/1/2", "not 9"},
            {"'normals': [0,0,1]", "/normals", "each of the 3 positions"},
            {"'uvs': [0,0]", "/uvs", "each of the 3 positions"},
            {"'colors': [[1,0,0], [1,0,0], [1,0,0], [1,0,0]]", "/colors", "each of the 3 positions"},
            {"'colors': [0,0,0, 0,255,0, 0,0,0]", "/colors/4", "uint8"},
            {"'smooth_angle': 181", "/smooth_angle", "from 0 to 180"},
            {0}});
}

Test(request, sizes_past_a_limit) {
    expect_all("{", "}", "", 413, "limit_exceeded",
               (bad_case[]){{"'height': 16385", "/height", "at most 16384"},
                            {"'width': 16384, 'height': 16384", "/width", "--max-pixels"},
                            {"'turntable': 489", "/turntable", "at most 488"},
                            {"'turntable': 9000000000000000", "/turntable", "--max-pixels"},
                            {"'width': 8000, 'height': 8001, 'frames': [{}, {}]", "/frames", "at most 1 "},
                            {0}});
}

Test(request, every_instance_node_and_view_counts) {
    static const char request[] =
        "{'width': 1, 'height': 1, 'turntable': 2, 'scene': {'meshes': {'m': {" TEST_SQUARE "}}, "
        "'objects': [{'children': [{'mesh': 'm'}, {'mesh': 'm'}]}, {'mesh': {'positions': [0,0,0]}}]}}";
    io_limits limits = io_default_limits();
    limits.max_triangles = 4 + 2 * 2 + 1 + 2;
    test_use_service(&(api_service_options){.limits = limits});
    test_ok(test_post("/v1/render", request));
    limits.max_triangles--;
    test_use_service(&(api_service_options){.limits = limits});
    test_expect_problem(test_post("/v1/render", request), 413, "limit_exceeded", NULL, "--max-triangles");
}
