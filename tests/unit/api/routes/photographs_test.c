/* Calibration, homographies and warps: values worked out by hand, and input that fixes no answer. */
#include <criterion/criterion.h>

#include "support/numbers.h"
#include "support/pixels.h"

/* A level camera with f = 100 and the principal point (100, 100), 45 degrees to x and to y. */
#define X_LINES "'x': {'lines': [[[100, 150], [150, 125]], [[100, 50], [150, 75]]]}"
#define Y_LINES "'y': {'lines': [[[100, 150], [50, 125]], [[100, 50], [50, 75]]]}"
#define Z_LINES "'z': {'lines': [[[100, 150], [100, 50]], [[150, 125], [150, 75]]]}"
#define FLOOR "'axes': {" X_LINES ", " Y_LINES "}, 'origin': [100, 150]"

static const test_reply *calibrated(const char *fields) {
    return test_post("/v1/calibrate", "{'width': 201, 'height': 201, %s}", fields);
}

Test(calibrate, measures_a_floor) {
    const test_reply *reply =
        calibrated(FLOOR ", 'lengths': [{'from': [100, 150], 'to': [150, 125], 'length': 2}], "
                         "'measure': [{'from': [50, 125], 'to': [150, 125]}]");
    test_expect_json(
        reply, "",
        "{'K': [[100, 0, 100], [0, 100, 100], [0, 0, 1]], 't': [0, 0.707106781187, 1.414213562373], "
        "'vanishing_points': [[200, 100], [0, 100], null], 'measurements': [2.828427124746], "
        "'rms': 0, 'warnings': [], 'camera': {'projection': {'type': 'intrinsics'}}}");
    test_expect_json(reply, "R/1", "[0, 0, -1]");
}

Test(calibrate, has_a_camera_but_no_plane_when_the_origin_is_on_the_horizon) {
    const test_reply *reply = calibrated("'axes': {" X_LINES ", " Y_LINES "}");
    test_expect_json(reply, "", "{'t': [0, 0, 1], 'homography': null, 'scale': [1, 1], 'measurements': []}");
    cr_expect(test_warns(reply, "set origin"));
}

Test(calibrate, takes_lines_in_either_direction) {
    static const char *const cases[][2] = {
        {X_LINES ", 'y': {'lines': [[[100, 150], [50, 125]], [[50, 75], [100, 50]]]}", "its first line"},
        {X_LINES ", 'y': {'point': [0, 100], 'toward': false}, " Z_LINES, "y was reversed"},
        {X_LINES ", " Y_LINES ", 'z': {'lines': [[[100, 50], [100, 150]], [[150, 75], [150, 125]]]}",
         "z was reversed"},
        {"'x': {'lines': [[[150, 125], [100, 150]], [[100, 50], [150, 75]]]}, " Y_LINES ", " Z_LINES,
         "x was reversed"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const test_reply *reply = test_post(
            "/v1/calibrate", "{'width': 201, 'height': 201, 'origin': [100, 150], 'axes': {%s}}", cases[i][0]);
        test_expect_json(reply, "K/0", "[100, 0, 100]");
        test_expect_json(
            reply, "R",
            "[[0.707106781187, -0.707106781187, 0], [0, 0, -1], [0.707106781187, 0.707106781187, 0]]");
        cr_expect(test_warns(reply, cases[i][1]), "%s", cases[i][1]);
        cr_expect_eq(reply->warnings.count, 1);
    }
}

Test(calibrate, says_what_to_add_or_change) {
    static const char *const cases[][3] = {
        {"'axes': {" X_LINES "}", "/axes", "at least two"},
        {"'axes': {" X_LINES ", 'y': {'lines': [[[0, 0], [1, 1]]]}}", "/axes/y/lines", "a second line"},
        {"'axes': {" X_LINES ", 'y': {'lines': [[[0, 0], [9, 9]], [[5, 5], [5, 5]]]}}", "/axes/y/lines/1",
         "same point"},
        {"'axes': {" X_LINES ", 'y': {'lines': [[[0, 0], [9, 9]], [[20, 20], [50, 50]]]}}", "/axes/y/lines",
         "collinear"},
        {"'axes': {" X_LINES ", 'y': {'lines': [[[1e300, 0], [0, 0]], [[0, 1], [5, 5]]]}}", "/axes/y/lines/0",
         "too long"},
        {"'axes': {" X_LINES ", 'y': {'point': [1e300, 0]}}", "/axes/y/point", "too far"},
        {"'axes': {" X_LINES ", 'y': {}}", "/axes/y", "empty"},
        {"'axes': {" X_LINES ", 'y': {'point': [300, 100]}}", "/axes", "perpendicular"},
        {"'axes': {" X_LINES ", 'y': {'point': [300, 100]}}, 'focal_length': 100", "/axes", "18 degrees apart"},
        {"'axes': {" X_LINES ", " Z_LINES "}", "/focal_length", "add focal_length"},
        {"'axes': {" X_LINES ", " Y_LINES ", " Z_LINES "}, 'principal_point': 'estimate'", "/principal_point",
         "z has parallel"},
        {FLOOR ", 'principal_point': 'estimate'", "/principal_point", "z has no lines"},
        {FLOOR ", 'focal_length': 0", "/focal_length", "in pixels"},
        {FLOOR ", 'measure': [{'from': [90, 150], 'to': [90, 99]}]", "/measure/0/to", "horizon"},
        {FLOOR ", 'lengths': [{'from': [90, 100], 'to': [90, 150], 'length': 1}]", "/lengths/0/from",
         "horizon"},
        {FLOOR ", 'lengths': [{'from': [90, 150], 'to': [90, 150], 'length': 1}]", "/lengths/0/to",
         "same point"},
        {FLOOR ", 'lengths': [{'from': [90, 150], 'to': [90, 160], 'length': 0}]", "/lengths/0/length",
         "more than 0"},
        {"'axes': {" X_LINES ", " Y_LINES "}, 'lengths': [{'from': [90, 150], 'to': [90, 160], 'length': 1}]",
         "/origin", "edge-on"},
        {"'axes': {" X_LINES ", " Y_LINES "}, 'measure': [{'from': [90, 150], 'to': [90, 160]}]", "/measure/0",
         "set origin"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_problem(calibrated(cases[i][0]), 422, "invalid_value", cases[i][1], cases[i][2]);
}

#define SQUARE "[[0, 0], [1, 0], [1, 1], [0, 1]]"

Test(homography, maps_points_and_gives_null_at_infinity) {
    const test_reply *reply =
        test_post("/v1/homography", "{'from': " SQUARE ", 'to': [[0, 0], [2, 0], [1, 1], [0, 1]], "
                                    "'points': [[2, 3], [5, -1]]}");
    test_expect_json(
        reply, "",
        "{'matrix': [[2, 0, 0], [0, 2, 0], [0, 1, 1]], 'inverse': [[0.5, 0, 0], [0, 0.5, 0], [0, -0.5, 1]], "
        "'rms': 0, 'points': [[1, 1.5], null]}");
    cr_expect_eq(reply->warnings.count, 0);
}

Test(homography, copes_with_an_origin_that_goes_to_infinity) {
    test_expect_json(
        test_post("/v1/homography",
                  "{'from': [[1, 1], [2, 1], [2, 4], [1, 2]], 'to': [[1, 1], [0.5, 0.5], [0.5, 2], [1, 2]], "
                  "'points': [[4, 2], [0, 0]]}"),
        "points", "[[0.25, 0.5], null]");
}

Test(homography, warns_of_points_that_are_nearly_collinear) {
    const char *thin = "[[0, 0], [100, 1], [200, 0], [300, 5]]";
    cr_expect(test_warns(test_ok(test_post("/v1/homography", "{'from': %s, 'to': %s}", thin, thin)),
                         "nearly collinear"));
}

Test(homography, says_what_to_add_or_change) {
    static const char *const cases[][3] = {
        {"'from': [], 'to': []", "/from", "at least 4"},
        {"'from': [[0, 0], [1, 0]], 'to': [[0, 0], [1, 0]], 'model': 'affine'", "/from", "at least 3"},
        {"'from': " SQUARE ", 'to': [[0, 0]]", "/to", "one partner"},
        {"'from': [[0, 0], [1, 1], [2, 2], [3, 3]], 'to': " SQUARE ", 'model': 'affine'", "/from", "collinear"},
        {"'from': [[0, 0], [1, 1], [2, 2], [3, 0]], 'to': " SQUARE, "/from", "no three on one line"},
        {"'from': " SQUARE ", 'to': [[0, 0], [0, 0], [1, 0], [0, 1]]", "/to", "repeated"},
        {"'from': " SQUARE ", 'to': [[7, 7], [7, 7], [7, 7], [7, 7]]", "/to", "repeated"},
        {"'from': " SQUARE ", 'to': [[0, 0], [1e300, 0], [1, 1], [0, 1]]", "/to", "too far apart"},
        {"'from': " SQUARE ", 'to': [[0, 0], [1, 0], [0, 1], [1, 1]], 'model': 'affine'", "/to", "same order"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_problem(test_post("/v1/homography", "{%s}", cases[i][0]), 422, "invalid_value", cases[i][1],
                            cases[i][2]);
}

static const test_reply *warped(const char *fields) {
    static const uint32_t pixels[] = {0xff0000ff, 0x00ff00ff, 0x0000ffff, 0xffffffff};
    return test_post("/v1/warp", "{'image': '%s', 'format': 'json', %s}", test_image_uri(2, 2, pixels), fields);
}

Test(warp, turns_a_quad_into_the_whole_result) {
    const test_reply *reply = test_ok(warped("'quad': [[1.5, -0.5], [1.5, 1.5], [-0.5, 1.5], [-0.5, -0.5]]"));
    test_expect_json(reply, "", "{'width': 2, 'height': 2}");
    test_expect_color(reply, 0, 0, 0x00ff00ff);
    test_expect_color(reply, 0, 1, 0xff0000ff);
    reply = test_ok(warped("'matrix': [[1, 0, 0], [0, 1, 0], [0, 0, 1]], 'width': 3, 'background': '#123456'"));
    test_expect_color(reply, 1, 1, 0xffffffff);
    test_expect_color(reply, 2, 1, 0x123456ff);
    reply = test_ok(
        warped("'quad': [[-0.5, -0.5], [1.5, -0.5], [1.5, 0.5], [-0.5, 0.5]], 'width': 9000, 'height': 1"));
    test_expect_color(reply, 8999, 0, 0x00ff00ff);
}

/* The ground (X, Y) is at the pixel (0.5 + X/(Y - 1), 2/(Y - 1) - 1/4), for a camera at Y = 1. */
Test(warp, shows_a_plane_whose_origin_is_behind_the_camera) {
    const test_reply *reply = test_ok(
        warped("'homography': [[2, 0, -1], [0, 1, 2.25], [0, 1, 0.25]], 'plane_window': [-2, 2.5, 2, 3.5], "
               "'height': 1, 'filter': 'nearest'"));
    test_expect_color(reply, 0, 0, 0x0000ffff);
    test_expect_color(reply, 1, 0, 0xffffffff);
}

Test(warp, warns_when_the_image_misses_the_result) {
    cr_expect(test_warns(test_ok(warped("'matrix': [[1, 0, 2], [0, 1, 0], [0, 0, 1]]")), "nothing is in view"));
    cr_expect(test_warns(test_ok(warped("'quad': [[0, 5], [1, 5], [1, 6], [0, 6]]")), "the 2 x 2 image"));
    cr_expect_eq(test_ok(warped("'matrix': [[-1, 0, -1.5], [0, -1, 0], [0, 0, -1]]"))->warnings.count, 0);
}

Test(warp, counts_the_size_of_its_source_toward_the_limit) {
    io_limits limits = io_default_limits();
    limits.max_pixels = 100;
    test_use_service(&(api_service_options){.limits = limits});
    test_ok(warped("'matrix': [[1, 0, 0], [0, 1, 0], [0, 0, 1]]"));
    test_expect_problem(warped("'matrix': [[1, 0, 0], [0, 1, 0], [0, 0, 1]], 'width': 51"), 413,
                        "limit_exceeded", "/width", "51 x 2");
}

Test(warp, says_what_to_add_or_change) {
    static const char *const cases[][3] = {
        {"'width': 2", "/matrix", "no map"},
        {"'matrix': [[1, 2, 3], [2, 4, 6], [0, 0, 1]]", "/matrix", "singular"},
        {"'matrix': [[1, 0, 0], [0, 1, 0], [0, 0, 1]], 'quad': " SQUARE, "/quad", "keep one"},
        {"'quad': [[0, 0], [1, 0], [1, 1]]", "/quad", "four corners"},
        {"'quad': [[0, 0], [1, 0], [2, 0], [0, 1]]", "/quad", "collinear"},
        {"'quad': [[0, 0], [1, 0], [0, 1], [1, 1]]", "/quad", "clockwise"},
        {"'from': " SQUARE ", 'to': [[0, 0], [1, 0], [0, 1], [1, 1]]", "/to", "same order"},
        {"'to': " SQUARE, "/from", "missing"},
        {"'plane_window': [0, 0, 1, 1]", "/homography", "/v1/calibrate"},
        {"'homography': [[1, 0, 0], [0, 1, 0], [0, 0, 1]]", "/plane_window", "missing"},
        {"'homography': [[1, 0, 0], [0, 1, 0], [0, 0, 1]], 'plane_window': [0, 1, 1, 1]", "/plane_window",
         "empty"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_problem(warped(cases[i][0]), 422, "invalid_value", cases[i][1], cases[i][2]);
}
