/* Each pose and projection of a request, as the trace reports it. */
#include <criterion/criterion.h>
#include <math.h>

#include "support/numbers.h"

static const test_reply *traced(const char *camera) {
    return test_post("/v1/trace",
                     "{'width': 200, 'height': 100, 'camera': %s, "
                     "'points': [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]}",
                     camera);
}

static void expect_camera(const char *camera, const char *expected) {
    test_expect_json(traced(camera), "camera", "%s", expected);
}

/* In pixels, from the picture of the origin to that of an axis's unit point. */
static fr_vec2 picture_of_axis(const test_reply *reply, int axis) {
    json_t *from = test_at(reply, "points/0/image");
    json_t *to = json_object_get(json_array_get(test_at(reply, "points"), axis + 1), "image");
    return (fr_vec2){json_number_value(json_array_get(to, 0)) - json_number_value(json_array_get(from, 0)),
                     json_number_value(json_array_get(to, 1)) - json_number_value(json_array_get(from, 1))};
}

Test(camera, looks_at_a_target) {
    expect_camera("{'eye': [3, 1, 4], 'target': [0, 1, 0]}",
                  "{'view': [[0.8, 0, -0.6, 0], [0, 1, 0, -1], [0.6, 0, 0.8, -5], [0, 0, 0, 1]], 'near': 0.1, "
                  "'far': 1000}");
    expect_camera("{'eye': [1, 2, 3], 'up': [5, 0, 5]}",
                  "{'u': [0, -1, 0], 'v': [1, 0, 0], 'n': [0, 0, 1], 'roll': -90}");
    expect_camera("{'eye': [0, 9, 0], 'target': [0, 0, 0]}", "{'u': [1, 0, 0], 'v': [0, 0, -1], 'pitch': -90}");
    expect_camera("{'eye': [0, -9, 0], 'target': [0, 0, 0]}", "{'u': [1, 0, 0], 'v': [0, 0, 1], 'pitch': 90}");
}

Test(camera, turns_by_angles_and_moves) {
    expect_camera("{'eye': [1, 2, 3], 'heading': 90}", "{'eye': [1, 2, 3], 'n': [1, 0, 0], 'u': [0, 0, -1]}");
    expect_camera("{'eye': [0, 0, 0], 'heading': -120, 'pitch': 35, 'roll': 170}",
                  "{'heading': -120, 'pitch': 35, 'roll': 170}");
    expect_camera("{'eye': [0, 0, 0], 'heading': 20, 'pitch': 90, 'roll': 30}",
                  "{'n': [0, -1, 0], 'heading': -10, 'pitch': 90, 'roll': 0}");
    expect_camera(
        "{'eye': [0, 0, 0], 'moves': [{'yaw': 90}, {'slide': [1, 2, -3]}, {'pitch': 90}, {'roll': 90}]}",
        "{'eye': [-3, 2, -1], 'u': [1, 0, 0], 'v': [0, 0, 1], 'n': [0, -1, 0]}");
}

Test(camera, orbits_about_any_up) {
    expect_camera("{'orbit': {'distance': 2, 'target': [1, 1, 1], 'azimuth': 90, 'elevation': 0}}",
                  "{'eye': [3, 1, 1]}");
    expect_camera("{}", "{'heading': 30, 'pitch': -20, 'roll': 0}");
    expect_camera("{'orbit': {'view': 'front', 'up': 'z'}}", "{'n': [0, -1, 0], 'u': [1, 0, 0], 'K': null}");
    expect_camera("{'orbit': {'view': 'right', 'up': [0, 0, 3]}}", "{'n': [1, 0, 0], 'v': [0, 0, 1]}");
    expect_camera("{'orbit': {'view': 'top', 'up': 'z'}}", "{'n': [0, 0, 1], 'v': [0, 1, 0]}");
    expect_camera("{'orbit': {'view': 'front', 'up': 'x'}}", "{'n': [0, 0, 1], 'v': [1, 0, 0]}");
    expect_camera("{'orbit': 'back'}", "{'n': [0, 0, -1]}");
    expect_camera("{'orbit': 'left'}", "{'n': [-1, 0, 0]}");
    expect_camera("{'orbit': 'bottom'}", "{'n': [0, -1, 0], 'v': [0, 0, 1]}");
    expect_camera("{'orbit': {'view': 'dimetric', 'azimuth': 10}}", "{'heading': 10, 'pitch': -30}");
    expect_camera("{'orbit': 'front', 'projection': {'fov_y': 90}}",
                  "{'K': [[50, 0, 99.5], [0, 50, 49.5], [0, 0, 1]]}");
    expect_camera("{'orbit': 'front', 'projection': {'near': 0}}", "{'K': null, 'near': 0}");
}

Test(camera, takes_opencv_conventions) {
    expect_camera("{'projection': {'type': 'intrinsics', 'fx': 3, 'fy': 4, 'cx': 5, 'cy': 6, 'skew': 7}}",
                  "{'K': [[3, 7, 5], [0, 4, 6], [0, 0, 1]], 'R': [[1, 0, 0], [0, 1, 0], [0, 0, 1]], 't': [0, "
                  "0, 0], 'n': [0, 0, -1]}");
    expect_camera("{'extrinsics': {'rvec': [[0], [0], [1.5707963267948966]], 't': [[1], [2], [3]]}}",
                  "{'view': [[0, -1, 0, 1], [-1, 0, 0, -2], [0, 0, -1, -3], [0, 0, 0, 1]]}");
    expect_camera(
        "{'extrinsics': {'R': [[0.7071, -0.7071, 0], [0.7071, 0.7071, 0], [0, 0, 1]], 't': [0, 0, 2]}}",
        "{'u': [0.707106781187, -0.707106781187, 0], 't': [0, 0, 2]}");
}

Test(camera, builds_the_matrices_of_opengl) {
    expect_camera("{'projection': {'type': 'frustum', 'left': 1, 'right': 3, 'bottom': -3, 'top': 1, 'near': "
                  "2, 'far': 6}}",
                  "{'projection': [[2, 0, 2, 0], [0, 1, -0.5, 0], [0, 0, -2, -6], [0, 0, -1, 0]]}");
    expect_camera("{'projection': {'type': 'orthographic', 'left': 1, 'right': 3, 'bottom': -3, 'top': 1, "
                  "'near': -2, 'far': 6}}",
                  "{'projection': [[1, 0, 0, -2], [0, 0.5, 0, 0.5], [0, 0, -0.25, -0.5], [0, 0, 0, 1]]}");
    expect_camera("{'projection': {'fov_y': 90, 'near': 1, 'far': 3}}",
                  "{'projection': [[0.5, 0, 0, 0], [0, 1, 0, 0], [0, 0, -2, -3], [0, 0, -1, 0]]}");
}

Test(camera, slants_what_lies_behind_the_target) {
    static const struct {
        const char *camera;
        double ratio, angle;
    } cases[] = {{"{'projection': {'type': 'cavalier', 'height': 100}}", 1, M_PI / 4},
                 {"{'projection': {'type': 'cabinet', 'height': 100, 'angle': 30}}", 0.5, M_PI / 6},
                 {"{'eye': [0, 0, 7], 'target': [0, 0, 0], 'projection': {'type': 'oblique', 'height': 100, "
                  "'ratio': 2, 'angle': 135}}",
                  2, 0.75 * M_PI}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const test_reply *reply = traced(cases[i].camera);
        test_expect_json(reply, "points/1/image", "[100.5, 49.5]");
        fr_vec2 toward = picture_of_axis(reply, 2);
        cr_expect_float_eq(toward.x, -cases[i].ratio * cos(cases[i].angle), 1e-9);
        cr_expect_float_eq(toward.y, cases[i].ratio * sin(cases[i].angle), 1e-9);
    }
}

Test(camera, shortens_the_axes_equally_in_an_isometric_view) {
    const test_reply *reply = traced("{'orbit': 'isometric', 'projection': {'height': 100}}");
    for (int axis = 0; axis < 3; axis++)
        cr_expect_float_eq(hypot(picture_of_axis(reply, axis).x, picture_of_axis(reply, axis).y), sqrt(2.0 / 3),
                           1e-9);
}

#define WINDOW "'type': 'window', 'u_min': 0, 'v_min': 0, 'v_max': 1, "

Test(camera, names_the_field_and_the_cure_for_one_that_cannot_work) {
    static const char *const cases[][3] = {
        {"{'eye': [1, 1, 1], 'target': [1, 1, 1]}", "/camera/target", "move one"},
        {"{'eye': [0, 5, 0], 'target': [0, 0, 0], 'up': [0, 1, 0]}", "/camera/up", "across the view"},
        {"{'target': [0, 0, 0]}", "/camera/eye", "`orbit`"},
        {"{'eye': [1e200, 0, 0], 'target': [-1e200, 0, 0]}", "/camera", "too large"},
        {"{'eye': [0, 0, 1], 'orbit': 'top'}", "/camera/orbit", "keep one"},
        {"{'eye': [0, 0, 1], 'target': [0, 0, 0], 'roll': 5}", "/camera/roll", "`moves`"},
        {"{'orbit': 'isometrik'}", "/camera/orbit", "`isometric`"},
        {"{'orbit': {'distance': 0}}", "/camera/orbit/distance", "more than 0"},
        {"{'orbit': {'margin': 0.5}}", "/camera/orbit/margin", "less than 0.5"},
        {"{'orbit': {'up': [0, 0, 0]}}", "/camera/orbit/up", "a direction"},
        {"{'vrp': [0, 0, 0], 'vpn': [0, 0, 1]}", "/camera/projection", "\"window\""},
        {"{'vrp': [0, 0, 0], 'vpn': [0, 0, 0], 'projection': {" WINDOW "'u_max': 1, 'focal_length': 1}}",
         "/camera/vpn", "zero"},
        {"{'vrp': [0, 0, 0], 'vpn': [0, 0, 1], 'vup': [0, 0, 2], 'projection': {" WINDOW
         "'u_max': 1, 'focal_length': 1}}",
         "/camera/vup", "along the view"},
        {"{'extrinsics': {'R': [[2, 0, 0], [0, 1, 0], [0, 0, 1]], 't': [0, 0, 0]}}", "/camera/extrinsics/R",
         "not a rotation"},
        {"{'extrinsics': {'R': [[-1, 0, 0], [0, 1, 0], [0, 0, 1]], 't': [0, 0, 0]}}", "/camera/extrinsics/R",
         "mirror"},
        {"{'extrinsics': {'rvec': [0, 0, 0]}}", "/camera/extrinsics/t", "missing"},
        {"{'view_matrix': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, -5, 1]]}", "/camera/view_matrix",
         "transpose"},
        {"{'view_matrix': [[1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]}", "/camera/view_matrix",
         "singular"},
        {"{'from_model': 0}", "/camera/from_model", "no glTF model"},
        {"{'moves': [{'yaw': 1}, {}]}", "/camera/moves/1", "empty"},
        {"{'moves': [{'yaw': 1, 'roll': 1}]}", "/camera/moves/0/yaw", "keep one"},
        {"{'projection': {'near': 2, 'far': 2}}", "/camera/projection/near", "far the greater"},
        {"{'projection': {'near': 0}}", "/camera/projection/near", "more than 0"},
        {"{'projection': {'far': -1}}", "/camera/projection/far", "more than 0"},
        {"{'projection': {'fov_y': 180}}", "/camera/projection/fov_y", "degrees"},
        {"{'projection': {'aspect': 0}}", "/camera/projection/aspect", "width over"},

        {"{'projection': {'type': 'frustum', 'left': 0, 'right': 1, 'bottom': 0, 'top': 1}}",
         "/camera/projection/near", "add near"},
        {"{'projection': {'type': 'orthographic', 'left': 0}}", "/camera/projection/right", "missing"},
        {"{'projection': {'type': 'orthographic', 'left': 1, 'right': 1, 'bottom': 0, 'top': 1}}",
         "/camera/projection/right", "no width"},
        {"{'projection': {'type': 'orthographic', 'height': -1}}", "/camera/projection/height", "more than 0"},

        {"{'projection': {'type': 'intrinsics', 'K': [[9, 0, 0], [0, 9, 0], [4, 4, 1]]}}",
         "/camera/projection/K", "transpose"},
        {"{'projection': {'type': 'intrinsics', 'fx': 0, 'fy': 1, 'cx': 0, 'cy': 0}}", "/camera/projection/fx",
         "other than 0"},
        {"{'projection': {" WINDOW "'u_max': 0, 'focal_length': 1}}", "/camera/projection/u_max", "empty"},
        {"{'projection': {" WINDOW "'u_max': 1, 'focal_length': 1, 'front': 1}}", "/camera/projection/front",
         "behind the eye"},
        {"{'projection': {" WINDOW "'u_max': 1, 'focal_length': 1, 'back': 8}}", "/camera/projection/back",
         "negative"},
        {"{'projection': {'type': 'matrix', 'matrix': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 0], [0, 0, -1, "
         "0]]}}",
         "/camera/projection/matrix", "singular"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_problem(traced(cases[i][0]), 422, "invalid_value", cases[i][1], cases[i][2]);
}

Test(camera, says_which_type_a_stray_key_belongs_to) {
    test_expect_problem(traced("{'projection': {'fx': 500}}"), 422, "unknown_key", "/camera/projection/fx",
                        "\"intrinsics\"");
    test_expect_problem(traced("{'projection': {'type': 'cabinet', 'ratio': 1}}"), 422, "unknown_key",
                        "/camera/projection/ratio", "\"oblique\"");
}

/* A triangle, a scaled node with a wide perspective camera that looks down -x, and an orthographic camera. */
static const char MODEL[] =
    "{\"asset\": {\"version\": \"2.0\"}, \"scenes\": [{\"nodes\": [0, 1, 2]}], \"nodes\": [{\"mesh\": 0}, "
    "{\"camera\": 0, \"translation\": [5, 0, 0], \"rotation\": [0, 0.7071067811865476, 0, 0.7071067811865476], "
    "\"scale\": [3, 3, 3]}, "
    "{\"camera\": 1, \"translation\": [0, 0, 4]}], \"cameras\": ["
    "{\"type\": \"perspective\", \"perspective\": {\"yfov\": 1.5707963267948966, \"aspectRatio\": 2, "
    "\"znear\": 1, \"zfar\": 3}}, "
    "{\"type\": \"orthographic\", \"orthographic\": {\"xmag\": 1, \"ymag\": 1, \"znear\": 0, \"zfar\": 8}}], "
    "\"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}], "
    "\"accessors\": [{\"bufferView\": 0, \"componentType\": 5126, \"count\": 3, \"type\": \"VEC3\"}], "
    "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 36}], \"buffers\": [{\"byteLength\": 36, \"uri\": "
    "\"data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA\"}]}";

static const test_reply *with_model(const char *placement, const char *camera) {
    const char *id = json_string_value(test_at(test_request("POST", "/v1/assets", io_bytes_of(MODEL)), "id"));
    return test_post("/v1/trace",
                     "{'width': 200, 'height': 100, 'scene': {'objects': [{'model': '%s'%s}]}, 'camera': %s}",
                     id, placement, camera);
}

Test(camera, comes_from_a_model_wherever_that_stands) {
    const test_reply *first = with_model("", "{'from_model': 0}");
    test_expect_json(first, "camera",
                     "{'view': [[0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, -5], [0, 0, 0, 1]], "
                     "'projection': [[0.5, 0, 0, 0], [0, 1, 0, 0], [0, 0, -2, -3], [0, 0, -1, 0]]}");
    cr_expect_not(test_warns(first, "stretched"));
    const test_reply *second = with_model(", 'scale': 2, 'translate': [1, 0, 0]", "{'from_model': 1}");
    test_expect_json(second, "camera", "{'eye': [1, 0, 8], 'far': 16}");
    test_expect_json(second, "camera/projection/0", "[0.5, 0, 0, 0]");
    cr_expect(test_warns(second, "a width of 100"));
    test_expect_json(with_model("", "{'from_model': 1, 'projection': {'fov_y': 90}}"), "camera/K/0",
                     "[50, 0, 99.5]");
    test_expect_problem(with_model("", "{'from_model': 2}"), 422, "invalid_value", "/camera/from_model",
                        "0 to 1");
    test_expect_problem(with_model(", 'scale': [1, 1, 0]", "{'from_model': 1}"), 422, "invalid_value",
                        "/camera/from_model", "scale of 0");
}
