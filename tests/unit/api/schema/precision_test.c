/* OpenCV cameras against K(RX + t), and what is said where float32 or a default size falls short. */
#include <criterion/criterion.h>
#include <math.h>

#include "support/numbers.h"

#define ONE_PIXEL "'width': 1, 'height': 1, 'format': 'json', "
#define ROUNDED_R "[[0.8042, 0.5944, 0], [0.2134, -0.2887, -0.9333], [-0.5548, 0.7506, -0.359]]"
#define LENS "'projection': {'type': 'intrinsics', 'K': [800, 0, 319.5, 0, 800, 239.5, 0, 0, 1]}"

static double number_at(const test_reply *reply, const char *path) {
    return json_number_value(test_at(reply, path));
}

Test(precision, a_rounded_rotation_far_from_the_origin_is_used_as_given) {
    static const char *const scenes[] = {"", "{'shape': 'sphere', 'translate': [500000, 5400000, 300]}"};
    for (size_t i = 0; i < FR_COUNT(scenes); i++) {
        const test_reply *reply =
            test_post("/v1/trace",
                      "{'width': 640, 'height': 480, 'points': [[500000, 5400000, 300]], 'scene': {'objects': "
                      "[%s]}, 'camera': {" LENS ", 'extrinsics': {'R': " ROUNDED_R
                      ", 't': [-3611860.0002, 1452559.9884, -3775701.6556]}}}",
                      scenes[i]);
        cr_expect_float_eq(number_at(reply, "points/0/image/0"), 319.49, 0.01);
        cr_expect_float_eq(number_at(reply, "points/0/image/1"), 239.46, 0.01);
        cr_expect_float_eq(number_at(reply, "points/0/camera/2"), -30.64, 0.01);
    }
}

Test(precision, a_rounded_rotation_near_the_origin_is_mended) {
    const test_reply *reply =
        test_post("/v1/trace", "{'scene': {'objects': [{'shape': 'box'}]}, 'camera': {" LENS
                               ", 'extrinsics': {'R': [1.001, 0, 0, 0, 1, 0, 0, 0, 0.999], 't': [0, 0, 2]}}}");
    test_expect_json(reply, "camera/R", "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]");
}

/* The one pixel's ray goes through (0.4, 0.2, 4), on the near face of a small box. */
Test(precision, negative_focal_lengths_mirror_the_picture_and_nothing_else) {
    double front_lit = NAN;
    for (int signs = 0; signs < 4; signs++) {
        double fx = signs & 1 ? -200 : 200;
        double fy = signs & 2 ? -200 : 200;
        const test_reply *reply = test_post(
            "/v1/render",
            "{" ONE_PIXEL "'outputs': ['color', 'depth', 'normal'], 'antialias': 1, 'camera': {'projection': "
            "{'type': 'intrinsics', "
            "'K': [%g, 0, %g, 0, %g, %g, 0, 0, 1]}}, 'scene': {'objects': [{'shape': 'box', 'scale': 0.125, "
            "'translate': [0.4, 0.2, 4.125], 'material': {'double_sided': false}}]}}",
            fx, -fx / 10, fy, -fy / 20);
        test_expect_json(reply, "depth", "[4]");
        cr_expect_float_eq(number_at(reply, "normal/2"), -1, 1e-6);
        if (signs == 0)
            front_lit = number_at(reply, "color/0");
        cr_expect_float_eq(number_at(reply, "color/0"), front_lit, 1);
    }
    cr_expect_gt(front_lit, 100);
}

Test(precision, warns_of_a_default_size_that_does_not_suit_k) {
    cr_expect(test_warns(test_post("/v1/render", "{'camera': {" LENS "}}"), "640 x 480"));
    cr_expect(test_warns(test_post("/v1/render", "{'frames': [{" LENS "}]}"), "640 x 480"));
    cr_expect_not(
        test_warns(test_post("/v1/render", "{'width': 8, 'height': 8, 'camera': {" LENS "}}"), "suggests"));
}

static const test_reply *box_seen(const char *output, double y, double height) {
    return test_ok(test_post("/v1/render",
                             "{" ONE_PIXEL "'outputs': '%s', 'camera': {'eye': [0, %f, %f]}, 'scene': "
                             "{'objects': [{'shape': 'box', 'translate': [0, %f, 0]}]}}",
                             output, y, height, y));
}

Test(precision, gives_the_step_of_float32) {
    cr_expect(test_warns(box_seen("position", 5400000, 10), "steps of 0.5 "));
    cr_expect(test_warns(box_seen("depth", 0, 1e6), "steps of 0.0625 "));
    cr_expect_eq(box_seen("depth", 5400000, 10)->warnings.count, 0);
    cr_expect_eq(box_seen("position", 100, 10)->warnings.count, 0);
    /* One point, at (0, 4194304, 0). */
    cr_expect(test_warns(test_post("/v1/render", "{" ONE_PIXEL "'scene': {'objects': [{'mesh': {'positions': "
                                                 "{'dtype': 'float32', 'base64': 'AAAAAAAAgEoAAAAA'}}}]}}"),
                         "steps of 0.5 "));
}
