#include <criterion/criterion.h>
#include <math.h>

#include "support/pixels.h"

/* A red square over the left half of the camera's view. */
#define LEFT_HALF                                                                                              \
    "'outputs': ['color', 'id', 'depth'], 'scene': {'objects': [{'mesh': {" TEST_SQUARE "},"                   \
    "'scale': [4, 8, 1], 'material': {'shading': 'unlit', 'color': 'red'}}]}"

static const test_reply *left_half(const char *keys) {
    return test_ok(test_post("/v1/render", TEST_FRAME LEFT_HALF ", %s}", keys));
}

Test(views, a_viewport_counts_from_either_corner_and_may_overhang) {
    const test_reply *reply = left_half("'viewport': [2, 1, 4, 2], 'background': 'blue'");
    test_expect_map(reply, "id", "........ ..11.... ..11.... ........ ........ ........ ........ ........");
    test_expect_color(reply, 0, 0, 0x0000ffff);
    test_expect_color(reply, 5, 1, 0x0000ffff);
    test_expect_map(left_half("'viewport': [2, 1, 4, 2], 'viewport_origin': 'bottom_left'"), "id",
                    "........ ........ ........ ........ ........ ..11.... ..11.... ........");
    test_expect_map(left_half("'viewport': [-5, 6, 16, 16]"), "id",
                    "........ ........ ........ ........ ........ ........ 111..... 111.....");
}

Test(views, a_view_with_a_background_hides_what_is_under_it) {
    const test_reply *reply =
        left_half("'background': 'blue', 'views': [{}, {'viewport': [0, 0, 4, 2], 'background': 'lime'}]");
    test_expect_map(reply, "id", "11...... 11...... 1111.... 1111.... 1111.... 1111.... 1111.... 1111....");
    test_expect_color(reply, 3, 0, 0x00ff00ff);
    test_expect_color(reply, 4, 0, 0x0000ffff);
}

Test(views, a_view_without_one_goes_over_it_whatever_its_depth) {
    const test_reply *reply =
        left_half("'views': [{}, {'viewport': [0, 0, 4, 2], 'camera': {'eye': [0, 0, 15]}}]");
    test_expect_color(reply, 3, 0, 0xff0000ff);
    cr_expect_float_eq(test_value(reply, "depth", 1, 0, 0), 15, 1e-5);
    cr_expect_float_eq(test_value(reply, "depth", 3, 0, 0), 10, 1e-5);
    cr_expect_eq(test_value(reply, "depth", 4, 0, 0), 0);
}

Test(views, frames_take_the_projection_of_the_request_s_camera) {
    const test_reply *reply = left_half("'frames': [{'eye': [0, 7, 10]}, {'eye': [-6, -7, 10]}]");
    test_expect_map(reply, "id",
                    "........ ........ ........ ........ ........ ........ ........ 1111.... "
                    "......11 ........ ........ ........ ........ ........ ........ ........");
}

Test(views, a_turntable_steps_toward_plus_x_with_one_framing) {
    const test_reply *reply =
        test_post("/v1/render",
                  "{'width': 1, 'height': 1, 'format': 'json', 'outputs': ['normal', 'depth'], 'turntable': 4,"
                  "'camera': {'orbit': {'azimuth': 0, 'elevation': 0}}, 'scene': {'objects': [{'shape': 'box', "
                  "'scale': [3, 1, 1]}]}}");
    static const double normal_x[] = {0, 1, 0, -1};
    static const double half_depth[] = {1, 3, 1, 3};
    for (int frame = 0; frame < 4; frame++) {
        cr_expect_float_eq(test_value(reply, "normal", 0, frame, 0), normal_x[frame], 1e-6);
        cr_expect_float_eq(test_value(reply, "depth", 0, frame, 0) + half_depth[frame],
                           test_value(reply, "depth", 0, 0, 0) + 1, 1e-4);
    }
}

/* At 90 degrees over 8 pixels, the left eye sees a point at distance d 4 (1/d - 1/2) pixels to the right. */
static const test_reply *stereo(int width, const char *layout, const char *more) {
    return test_ok(test_post("/v1/render",
                             "{'width': %d, 'height': 1, 'format': 'json', 'antialias': 1, 'stereo': "
                             "{'separation': 2, 'layout': '%s'}, %s,"
                             "'camera': {'eye': [0,0,0], 'target': [0,0,-2], 'projection': {'fov_y': 90, "
                             "'aspect': 1}}, 'scene': {'objects': ["
                             "{'mesh': {'positions': [-1.25,0,-2]}, 'material': {'color': 'white'}}, {'mesh': "
                             "{'positions': [0.125,0,-1]}, 'material': {'color': 'white'}}]}}",
                             width, layout, more));
}

Test(views, stereo_eyes_agree_at_the_target) {
    test_expect_map(stereo(16, "side_by_side", "'outputs': ['id']"), "id", ".1....2..12.....");
    test_expect_map(stereo(17, "side_by_side", "'outputs': ['id']"), "id", ".1....2...12.....");
    const test_reply *reply = stereo(8, "anaglyph", "'background': 'black'");
    test_expect_color(reply, 0, 0, 0x000000ff);
    test_expect_color(reply, 1, 0, 0xffffffff);
    test_expect_color(reply, 2, 0, 0x00ffffff);
    test_expect_color(reply, 6, 0, 0xff0000ff);
    test_expect_color(stereo(8, "anaglyph", "'background': '#ffffff00'"), 6, 0, 0xff0000ff);
}

Test(views, a_background_image_is_stretched_behind_the_scene) {
    uint32_t pixels[64];
    for (uint32_t i = 0; i < 64; i++)
        pixels[i] = i << 18 | 0xff;
    static const char request[] = TEST_FRAME LEFT_HALF ", 'background': {'image': '%s'}%s}";
    const test_reply *reply =
        test_post("/v1/render", request, test_image_uri(8, 8, pixels), ", 'turntable': 2");
    test_expect_color(reply, 3, 2, 0xff0000ff);
    test_expect_color(reply, 5, 2, pixels[21]);
    cr_expect_eq(test_value(reply, "id", 5, 2, 0), 0);

    /* Pixel 5 of 8 is 7/8 of the way from the centre of black to that of white, which is sRGB 240.4. */
    reply = test_post("/v1/render", request, test_image_uri(2, 1, (uint32_t[]){0x000000ff, 0xffffffff}),
                      ", 'viewport': [0, 4, 4, 4]");
    test_expect_color(reply, 0, 0, 0x000000ff);
    test_expect_color(reply, 7, 7, 0xffffffff);
    test_expect_color(reply, 1, 7, 0xff0000ff);
    cr_expect_float_eq(test_value(reply, "color", 5, 3, 0), 240.4, 1);
}

Test(views, a_view_s_background_image_fills_its_viewport) {
    const test_reply *reply = test_post(
        "/v1/render", TEST_FRAME "'views': [{'viewport': [-2, 6, 4, 4], 'background': {'image': '%s'}}]}",
        test_image_uri(4, 1, (uint32_t[]){0x110000ff, 0x220000ff, 0x330000ff, 0x440000ff}));
    test_expect_color(reply, 0, 6, 0x330000ff);
    test_expect_color(reply, 1, 7, 0x440000ff);
    test_expect_color(reply, 2, 7, 0);
    test_expect_color(reply, 0, 5, 0);
}
