/* Values that are worked out by hand. */
#include <criterion/criterion.h>

#include "support/numbers.h"

#define TRACE "/v1/trace"
#define UNIT_FRUSTUM                                                                                           \
    "'camera': {'eye': [0, 0, 0], 'projection': "                                                              \
    "{'type': 'frustum', 'left': -1, 'right': 1, 'bottom': -1, 'top': 1, 'near': 1, 'far': 4}}"

Test(trace, follows_the_classic_pipeline_into_the_pixel_array) {
    const test_reply *reply = test_post(
        TRACE,
        "{'width': 200, 'height': 150, 'viewport': [50, 20, 100, 100], 'raster': 'classic', 'camera': {'eye': "
        "[0, 0, 0], 'projection': {'fov_y': 90, 'aspect': 1}}, 'translate': [0, 0, -2], 'points': [[1, 1, "
        "0]]}");
    test_expect_json(
        reply, "points/0",
        "{'world': [1, 1, -2], 'camera': [1, 1, -2], 'image_plane': [0.5, 0.5, -1], 'pixel_plane': "
        "[75.4625187406, 75.4625187406], 'image': [124.4625187406, 44.5374812594], 'inside': true, "
        "'viewport_pixel': [74, 25], 'pixel': [124, 45], 'index': 9124}");
}

Test(trace, maps_a_standard_viewport) {
    const test_reply *reply =
        test_post(TRACE, "{'width': 100, 'height': 80, 'viewport': [-10, 0, 50, 40], 'viewport_origin': "
                         "'bottom_left', " UNIT_FRUSTUM
                         ", 'points': [[1, 0.16, -2], [-1.8, 0, -2], [3, 0, -2], [1, 1, -1]]}");
    test_expect_json(reply, "points/0",
                     "{'image': [27, 57.9], 'pixel_plane': [38, 22.1], 'pseudodepth': %.17g, "
                     "'viewport_pixel': [37, 18], 'pixel': [27, 58], 'index': 5827}",
                     2.0 / 3);
    test_expect_json(reply, "points/1", "{'image': [-8, 59.5], 'inside': false}");
    test_expect_json(reply, "points/2", "{'image': [52, 59.5], 'inside': false}");
    test_expect_json(reply, "points/3", "{'inside': true, 'pixel': [39, 40], 'pseudodepth': 0}");
    cr_expect_null(test_at(reply, "points/2/pixel"));
    test_expect_json(reply, "camera/viewport",
                     "[[25, 0, 0, 14.5], [0, -20, 0, 59.5], [0, 0, 0.5, 0.5], [0, 0, 0, 1]]");
}

Test(trace, reaches_the_canonical_frustum_from_a_window) {
    const test_reply *reply = test_post(
        TRACE,
        "{'camera': {'vrp': [0, 0, 0], 'vpn': [0, 0, 1], 'vup': [0, 1, 0], 'projection': {'type': 'window', "
        "'u_min': 0, 'u_max': 4, 'v_min': -1, 'v_max': 1, 'focal_length': 2, 'front': 1, 'back': -8}}, "
        "'points': [[2, 1, 0], [20, -5, -8]]}");
    test_expect_json(reply, "points/0/canonical", "[0, 0.2, -0.2]");
    test_expect_json(reply, "points/1", "{'canonical': [1, -1, -1], 'ndc': [1, -1, 1]}");
    test_expect_json(reply, "camera",
                     "{'eye': [0, 0, 2], 'near': 1, 'far': 10, 'canonical_focal_length': 0.2, "
                     "'canonical': [[0.1, 0, 0.1, -0.2], [0, 0.2, 0, 0], [0, 0, 0.1, -0.2], [0, 0, 0, 1]]}");
}

Test(trace, clips_a_line_that_passes_behind_the_eye) {
    const test_reply *reply = test_post(
        TRACE, "{" UNIT_FRUSTUM ", 'points': [[1, 0, -2], [0, 0, 2]], "
               "'lines': [[[1, 0, -2], [0, 0, 2]], [[0, 0, 1], [0, 0, 2]], [[-1, -1, 0], [-1, -1, -10]]]}");
    test_expect_json(reply, "camera/projection/2", "[0, 0, %.17g, %.17g]", -5.0 / 3, -8.0 / 3);
    test_expect_json(reply, "points/0", "{'clip': [1, 0, %.17g, 2], 'ndc': [0.5, 0, %.17g]}", 2.0 / 3, 1.0 / 3);
    test_expect_json(reply, "points/1", "{'clip': [0, 0, -6, -2], 'inside': false}");
    test_expect_json(
        reply, "lines",
        "[{'visible': true, 't_in': 0, 't_out': 0.25, 'points': [{'world': [1, 0, -2]}, "
        "{'world': [0.75, 0, -1], 'inside': true}]}, {'visible': false, 't_in': null, 'points': []}, "
        "{'t_in': 0.1, 't_out': 0.4}]");
}

Test(trace, clips_polygons_plane_by_plane) {
    const test_reply *reply = test_post(
        TRACE, "{" UNIT_FRUSTUM
               ", 'polygons': [[[0, 0, -2], [4, 0, -2], [0, 1, -2]], [[0, 0, -2], [2, 0, -2], [4, 2, -2]], "
               "[[0, 0, 1], [1, 0, 1], [0, 1, 1]]]}");
    test_expect_json(
        reply, "polygons/0/points",
        "[{'world': [0, 0, -2]}, {'world': [2, 0, -2]}, {'world': [2, 0.5, -2]}, {'world': [0, 1, -2]}]");
    cr_expect_eq(json_array_size(test_at(reply, "polygons/1/points")), 3, "a corner on a plane comes out once");
    test_expect_json(reply, "polygons/2/points", "[]");
}

Test(trace, has_rails_meet_at_the_centre) {
    const test_reply *reply =
        test_post(TRACE, "{'width': 101, 'height': 51, " UNIT_FRUSTUM
                         ", 'directions': [[0, 0, -1], [1, 1, -1], [1, 2, 0], [0, 0, 0]]}");
    test_expect_json(reply, "directions", "[[50, 25], [100.5, -0.5], null, null]");
    test_expect_json(reply, "camera/vanishing_points", "[null, null, [50, 25]]");
}

Test(trace, counts_two_and_three_point_views) {
    const test_reply *two = test_post(TRACE, "{'camera': {'orbit': {'elevation': 0}}}");
    const test_reply *three = test_post(TRACE, "{}");
    for (int axis = 0; axis < 3; axis++) {
        cr_expect_eq(json_is_null(json_array_get(test_at(two, "camera/vanishing_points"), axis)), axis == 1);
        cr_expect(json_is_array(json_array_get(test_at(three, "camera/vanishing_points"), axis)));
    }
}

Test(trace, interpolates_with_perspective) {
    /* Between w = 1 and w = 3, a quarter of the way in space is half the way on the screen. */
    const test_reply *reply =
        test_post(TRACE, "{" UNIT_FRUSTUM ", 'points': [[-1, 0, -1], [0, 0, -1.5], [3, 0, -3]]}");
    test_expect_json(
        reply, "points",
        "[{'image_plane': [-1, 0, -1]}, {'image_plane': [0, 0, -1]}, {'image_plane': [1, 0, -1]}]");
}

Test(trace, gives_nulls_in_the_plane_of_the_eye) {
    const char *nulls = "{'ndc': null, 'image_plane': null, 'pixel_plane': null, 'image': null, 'pseudodepth': "
                        "null, 'inside': false}";
    const test_reply *reply = test_post(
        TRACE, "{'camera': {'eye': [1, 2, 3], 'target': [0, 0, 0]}, 'points': [[1, 2, 3], [4, 2, 2]]}");
    test_expect_json(reply, "points", "[%s, %s]", nulls, nulls);
    test_ok(test_post(TRACE,
                      "{'scale': 1e300, 'points': [[1e300, 0, 0]], 'lines': [[[1e300, 0, 0], [0, 0, 0]]], "
                      "'polygons': [[[1e300, 0, 0], [0, 0, 0], [0, 1, 0]]], 'pixels': [[1e308, 0]]}"));
}

Test(trace, describes_the_camera) {
    const test_reply *reply =
        test_post(TRACE, "{'width': 100, 'height': 50, " UNIT_FRUSTUM ", 'pixels': [[99.5, 24.5]]}");
    const char *r = "0.707106781187";
    test_expect_json(
        reply, "camera",
        "{'K': [[50, 0, 49.5], [0, 25, 24.5], [0, 0, 1]], 'R': [[1, 0, 0], [0, -1, 0], [0, 0, -1]], "
        "'t': [0, 0, 0], 'canonical_focal_length': null}");
    test_expect_json(reply, "camera/planes",
                     "[[%s, 0, -%s, 0], [-%s, 0, -%s, 0], [0, %s, -%s, 0], [0, -%s, -%s, 0], "
                     "[0, 0, -1, -1], [0, 0, 1, 4]]",
                     r, r, r, r, r, r, r, r);
    test_expect_json(reply, "pixels/0", "{'origin': [0, 0, 0], 'direction': [%s, 0, -%s]}", r, r);
}

Test(trace, leaves_out_what_a_camera_does_not_have) {
    const test_reply *parallel = test_post(
        TRACE, "{'width': 2, 'height': 2, 'camera': {'eye': [0, 0, 5], 'projection': {'type': "
               "'orthographic', 'height': 4, 'near': -1}}, 'pixels': [[0, 0]], 'points': [[0, 0, 0]]}");
    test_expect_json(
        parallel, "",
        "{'camera': {'K': null, 'canonical': null, 'vanishing_points': [null, null, null]}, "
        "'points': [{'canonical': null}], 'pixels': [{'origin': [-1, 1, 6], 'direction': [0, 0, -1]}]}");
    const test_reply *odd = test_post(
        TRACE, "{'camera': {'view_matrix': [[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, -6], [0, 0, 0, 1]], "
               "'projection': {'type': 'matrix', 'matrix': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -1], [0, 0, "
               "-1, 0]]}}}");
    test_expect_json(odd, "camera",
                     "{'eye': [0, 0, 3], 'n': [0, 0, 1], 'R': null, 't': null, 'heading': null, 'near': 0.5, "
                     "'far': null, 'canonical': null}");
    test_expect_json(odd, "camera/planes/5", "null");
}

Test(trace, picks_one_of_several_views) {
    static const char request[] = "{'camera': {'eye': [0, 0, 4], 'target': [0, 0, 0]}, 'stereo': "
                                  "{'separation': 1}, 'points': [[0, 0, 0]], 'view': %d}";
    test_expect_json(test_post(TRACE, request, 0), "",
                     "{'camera': {'eye': [-0.5, 0, 4]}, 'points': [{'image': [127.5, 255.5]}]}");
    test_expect_json(test_post(TRACE, request, 1), "",
                     "{'camera': {'eye': [0.5, 0, 4]}, 'points': [{'image': [383.5, 255.5]}]}");
    test_expect_problem(test_post(TRACE, request, 2), 422, "invalid_value", "/view", "0 to 1");
}

Test(trace, refuses_figures_of_the_wrong_shape) {
    test_expect_problem(test_post(TRACE, "{'lines': [[0, 0, 0], [1, 1, 1]]}"), 422, "invalid_value", "/lines/0",
                        "list of points");
    test_expect_problem(test_post(TRACE, "{'lines': [[[0, 0, 0]]]}"), 422, "invalid_value", "/lines/0",
                        "a pair");
    test_expect_problem(test_post(TRACE, "{'lines': [null]}"), 422, "invalid_value", "/lines/0", "a pair");
    test_expect_problem(test_post(TRACE, "{'polygons': [[[0, 0, 0], [1, 1, 1]]]}"), 422, "invalid_value",
                        "/polygons/0", "at least 3");
    test_expect_problem(test_post(TRACE, "{'pixels': [[0, 0, 0]]}"), 422, "invalid_value", "/pixels/0", NULL);
    test_expect_problem(test_post(TRACE, "{'point': [0, 0, 0]}"), 422, "unknown_key", "/point", "`points`");
}
