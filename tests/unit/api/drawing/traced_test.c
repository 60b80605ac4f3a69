/* The traced look against what can be worked out on paper. */
#include <criterion/criterion.h>
#include <math.h>

#include "math/srgb.h"
#include "support/pixels.h"

#define TRACED TEST_FRAME "'look': 'traced', 'tone_mapping': 'none', "
#define MATTE "'color': 'white', 'specular': 0"
/* The plane z = 0 and the like, far wider than the view. */
#define WALL(z) "'shape': 'plane', 'rotate': [90, 0, 0], 'scale': 1000, 'translate': [4, 4, " #z "]"

/* In linear light, over the middle of the picture. */
static double mean_of(const test_reply *reply, int channel) {
    test_ok(reply);
    double sum = 0;
    for (int i = 0; i < 16; i++)
        sum += fr_linear_from_srgb(test_value(reply, "color", 2 + i % 4, 2 + i / 4, channel) / 255);
    return sum / 16;
}

#define EXPECT_LIGHT(reply, channel, expected, tolerance)                                                      \
    cr_expect_float_eq(mean_of(reply, channel), expected, tolerance, "got %g", mean_of(reply, channel))

static const char *white_sky(void) {
    return test_image_uri(2, 1, (uint32_t[]){0xffffffff, 0xffffffff});
}

Test(traced, white_things_vanish_in_a_white_furnace) {
    static const char *const materials[] = {"'roughness': 0.6",
                                            "'metallic': 1, 'roughness': 1",
                                            "'metallic': 0.5, 'roughness': 0",
                                            "'clearcoat': 1, 'clearcoat_roughness': 0.3",
                                            "'sheen_color': 'white', 'sheen_roughness': 0.5",
                                            "'transmission': 1, 'roughness': 0",
                                            "'transmission': 1, 'roughness': 0.5",
                                            "'transmission': 1, 'roughness': 0.2, 'thickness': 1, 'ior': 2"};
    for (size_t i = 0; i < FR_COUNT(materials); i++) {
        const test_reply *reply = test_post(
            "/v1/render",
            TRACED
            "'samples': 256, 'scene': {'environment': {'image': '%s', 'intensity': 0.5, 'visible': true},"
            "'objects': [{'material': {'color': 'white', %s}, 'children': ["
            "{'shape': 'sphere', 'scale': 2, 'translate': [2, 4, 0]},"
            "{'shape': 'torus', 'scale': 2, 'translate': [6, 4, 0], 'rotate': [50, 0, 0]}]}]}}",
            white_sky(), materials[i]);
        cr_expect_float_eq(mean_of(reply, 1), 0.5, 0.008, "%s: %g", materials[i], mean_of(reply, 1));
    }
}

/* Each wall sends on half of what it gets, and adds 1/4: 1/4 + 1/8 + ... */
Test(traced, light_between_glowing_walls_sums_to_its_series) {
    const test_reply *reply = test_post(
        "/v1/render", TRACED
        "'samples': 256, 'scene': {'lights': [], 'objects': [{'shape': 'box', 'scale': 12, 'translate': [4, 4, "
        "5],"
        "'material': {'color': '#bcbcbc', 'specular': 0, 'emissive': 'white', 'emissive_strength': 0.25}}]}}");
    EXPECT_LIGHT(reply, 0, 0.25 / (1 - fr_linear_from_srgb(0xbc / 255.0)), 0.01);
}

Test(traced, lamps_fall_off_add_up_and_cast_shadows_from_off_screen) {
    static const char scene[] = TRACED
        "'samples': 64, 'scene': {'lights': [%s], 'objects': [{" WALL(0) ", 'material': {" MATTE "}}%s]}}";
    static const char sun[] = "{'type': 'directional', 'direction': [-3, 0, -4], 'intensity': 0.5}";
    EXPECT_LIGHT(test_post("/v1/render", scene, sun, ""), 0, 0.4, 0.005);
    EXPECT_LIGHT(
        test_post("/v1/render", scene, "{'type': 'point', 'position': [4, 4, 100], 'intensity': 3000}", ""), 0,
        0.3, 0.005);
    EXPECT_LIGHT(test_post("/v1/render", scene, "{'type': 'ambient', 'intensity': 0.2}", ""), 0, 0.2, 0.005);
    char many[1000] = "{'type': 'spot', 'position': [4, 4, 9], 'direction': [0, 0, 1], 'intensity': 50}";
    for (int i = 1; i <= 9; i++)
        snprintf(many + strlen(many), sizeof many - strlen(many),
                 ", {'type': 'directional', 'direction': [0, 0, -1], 'intensity': 0.0%d}", i);
    EXPECT_LIGHT(test_post("/v1/render", scene, many, ""), 0, 0.45, 0.005);

    static const char shade[] =
        ", {'shape': 'plane', 'rotate': [90, 0, 0], 'scale': 5, 'translate': [304, 4, 400], 'material': {%s}}";
    static const struct {
        const char *material;
        double passed;
    } blinds[] = {{"'double_sided': false", 0},
                  {"'opacity': 0.25", 0.75},
                  {"'opacity': 0.25, 'alpha_cutoff': 0.5", 1},
                  {"'color': 'white', 'roughness': 0, 'transmission': 0.5", 0.48}};
    for (size_t i = 0; i < FR_COUNT(blinds); i++) {
        char blind[300];
        snprintf(blind, sizeof blind, shade, blinds[i].material);
        const test_reply *reply = test_post("/v1/render", scene, sun, blind);
        EXPECT_LIGHT(reply, 0, 0.4 * blinds[i].passed, 0.015);
    }
}

Test(traced, glass_tints_absorbs_and_bends) {
    static const char scene[] =
        TRACED "'samples': 256, 'background': 'white', 'scene': {'lights': [], 'objects': [%s]}}";
    const test_reply *reply =
        test_post("/v1/render", scene,
                  "{" WALL(0) ", 'material': {'color': 'yellow', 'roughness': 0, 'transmission': 1}}");
    EXPECT_LIGHT(reply, 0, 0.96, 0.01);
    EXPECT_LIGHT(reply, 2, 0, 0.001);
    /* Two faces pass (1 - R) / (1 + R) of what is not absorbed, with R = 0.04. Green halves twice. */
    reply = test_post("/v1/render", scene,
                      "{'shape': 'box', 'scale': [50, 50, 2], 'material': {'color': 'white', 'roughness': 0, "
                      "'transmission': 1,"
                      "'thickness': 1, 'attenuation_color': '#ffbcff', 'attenuation_distance': 2}}");
    EXPECT_LIGHT(reply, 0, 0.96 / 1.04, 0.01);
    EXPECT_LIGHT(reply, 1, 0.96 * 0.96 * pow(fr_linear_from_srgb(0xbc / 255.0), 2), 0.01);
    /* A slab 6 thick at 45 degrees moves the view by 6 sin(45 - asin(sin 45 / 1.5)) / cos(28.1) = 1.97. */
    reply = test_post("/v1/render", scene,
                      "{'shape': 'box', 'scale': [9, 50, 3], 'rotate': [0, 45, 0], 'translate': [4, 4, 1], "
                      "'material': {'color': 'white',"
                      "'roughness': 0, 'transmission': 1, 'thickness': 1}},"
                      "{'shape': 'box', 'scale': [0.5, 50, 0.1], 'translate': [2.5, 4, -9], 'material': "
                      "{'color': 'black', 'shading': 'unlit'}}");
    cr_expect(test_value(test_ok(reply), "color", 4, 4, 0) < 30 && test_value(reply, "color", 2, 4, 0) > 230 &&
              test_value(reply, "color", 5, 4, 0) > 230);
}

/* A black ball of radius r at a distance d hides (r / d)^2 cos of the sky. */
Test(traced, the_ground_is_as_dark_as_the_sky_that_it_loses) {
    const test_reply *reply = test_ok(test_post(
        "/v1/render",
        TRACED "'samples': 256, 'scene': {'up': 'z', 'environment': '%s', 'ground': {'height': 0}, 'objects': "
               "[{'shape': 'sphere',"
               "'scale': 50, 'translate': [64, 4, 80], 'material': {'color': 'black', 'specular': 0}}]}}",
        white_sky()));
    cr_expect_float_eq(test_value(reply, "color", 4, 4, 3) / 255, 0.25 * 0.8, 0.012);
    cr_expect_eq(test_color(reply, 4, 4) >> 8, 0);
}

Test(traced, unlit_colours_blending_and_backgrounds_are_as_in_the_plain_look) {
    static const char scene[] = TEST_FRAME
        "'look': '%s', 'exposure': %d, 'background': '#20408080', 'outputs': ['color', 'depth', 'id'], "
        "'scene': {'objects': ["
        "{'mesh': {" TEST_SQUARE "}, 'scale': 4, 'material': {'shading': 'unlit', 'color': '#f08010'}},"
        "{'mesh': {" TEST_SQUARE
        "}, 'scale': 4, 'translate': [2, 2, 1], 'material': {'shading': 'unlit', 'color': '#00ff0060'}},"
        "{'mesh': {'positions': [0, 6.5, 2, 8, 6.5, 2], 'lines': [0, 1]}, 'material': {'color': 'blue'}}]}}";
    const test_reply *plain = test_ok(test_post("/v1/render", scene, "plain", 1));
    const test_reply *traced = test_ok(test_post("/v1/render", scene, "traced", 3));
    for (int i = 0; i < 64; i++) {
        test_expect_color(traced, i % 8, i / 8, test_color(plain, i % 8, i / 8));
        cr_expect_eq(test_value(traced, "depth", i % 8, i / 8, 0), test_value(plain, "depth", i % 8, i / 8, 0));
        cr_expect_eq(test_value(traced, "id", i % 8, i / 8, 0), test_value(plain, "id", i % 8, i / 8, 0));
    }
}

Test(traced, the_filter_cleans_even_one_path) {
    const test_reply *reply =
        test_ok(test_post("/v1/render",
                          TRACED "'samples': 1, 'scene': {'environment': {'image': '%s', 'intensity': 0.5},"
                                 "'objects': [{" WALL(0) ", 'material': {" MATTE "}}]}}",
                          white_sky()));
    for (int i = 0; i < 64; i++)
        cr_expect_float_eq(test_value(reply, "color", i % 8, i / 8, 0), 188, 12, "%g",
                           test_value(reply, "color", i % 8, i / 8, 0));
}

/* The glow covers the left half of the fifth column. */
Test(traced, a_highlight_keeps_its_antialiasing) {
    const test_reply *reply = test_ok(test_post(
        "/v1/render",
        TEST_FRAME "'look': 'traced', 'scene': {'lights': [], 'objects': [{" WALL(
            -1) ", 'material': {'color': 'black', 'specular': 0}},"
                "{'mesh': {" TEST_SQUARE
                "}, 'scale': [4.5, 8, 1], 'material': {'emissive': 'white', 'emissive_strength': 100}}]}}"));
    cr_expect_eq(test_value(reply, "color", 3, 4, 0), 255);
    cr_expect_float_eq(test_value(reply, "color", 4, 4, 0), 188, 1.5);
    cr_expect_eq(test_value(reply, "color", 5, 4, 0), 0);
}

Test(traced, a_scene_looks_the_same_at_any_scale_and_place) {
    static const char scene[] = "{'width': 8, 'height': 8, 'format': 'json', 'look': 'traced', 'samples': 64, "
                                "'scene': {'ground': true, 'objects': [{"
                                "'scale': %g, 'translate': [%g, 0, 0], 'children': [{'shape': 'torus'}, "
                                "{'shape': 'box', 'scale': 0.4}]}]}}";
    double usual = mean_of(test_post("/v1/render", scene, 1.0, 0.0), 0);
    cr_assert_gt(usual, 0.1);
    const double cases[][2] = {{1e-12, 0}, {1e12, 0}, {1, 1e9}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const test_reply *reply = test_post("/v1/render", scene, cases[i][0], cases[i][1]);
        EXPECT_LIGHT(reply, 0, usual, 0.005);
    }
}

/* The viewport's own pixels choose the random numbers, so only the strips differ between the two. */
Test(traced, the_strips_of_a_large_frame_leave_no_seam) {
    static const char scene[] = "{'width': %d, 'height': 130, 'viewport': [0, 0, 8192, 130], 'format': 'raw', "
                                "'look': 'traced', 'samples': 2,"
                                "'camera': {'eye': [0, 0, 10], 'projection': {'type': 'orthographic', 'left': "
                                "-1, 'right': 200, 'bottom': -1, 'top': 1}},"
                                "'scene': {'objects': [{'shape': 'torus', 'rotate': [70, 0, 0]}]}}";
    const test_reply *whole = test_ok(test_post("/v1/render", scene, 128));
    const test_reply *strips = test_ok(test_post("/v1/render", scene, 8192));
    cr_assert_eq((uint8_t)whole->body.data[4 * (65 * 128 + 10) + 3], 255);
    for (size_t y = 0; y < 130; y++)
        cr_assert_arr_eq(whole->body.data + y * 512, strips->body.data + y * 4 * 8192, 512, "row %zu", y);
}
