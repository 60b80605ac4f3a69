#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/pixels.h"

#define CUBE                                                                                                   \
    "v 0 0 0\nv 0 0 1\nv 0 1 0\nv 0 1 1\nv 1 0 0\nv 1 0 1\nv 1 1 0\nv 1 1 1\n"                                 \
    "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
#define FAR_SQUARE "{'translate': [200, 0, 0], 'mesh': {" TEST_SQUARE

/* With a margin of 0.05, the outline spans 0.9 of 40 pixels. */
enum { SIDE = 40, FILLED = 36 };

/* The longer side of the box around the pixels that are not clear. */
static int extent(const test_reply *reply) {
    int low[2] = {SIDE, SIDE}, high[2] = {-1, -1};
    for (int i = 0; i < SIDE * SIDE; i++) {
        int at[2] = {i % SIDE, i / SIDE};
        for (int axis = 0; axis < 2 && test_color(reply, at[0], at[1]) & 255; axis++) {
            low[axis] = FR_MIN(low[axis], at[axis]);
            high[axis] = FR_MAX(high[axis], at[axis]);
        }
    }
    return FR_MAX(high[0] - low[0], high[1] - low[1]) + 1;
}

static const test_reply *box_and(const char *object, const char *scene_keys, const char *camera) {
    return test_ok(test_post("/v1/render",
                             "{'width': 40, 'height': 40, 'format': 'json', 'camera': %s, "
                             "'scene': {%s 'objects': [{'shape': 'box'}, %s]}}",
                             camera, scene_keys, object));
}

static const test_reply *preview(const char *file, const char *query) {
    char target[128];
    snprintf(target, sizeof target, "/v1/preview?width=40&height=40&format=json&%s", query);
    return test_ok(test_request("POST", target, io_bytes_of(file)));
}

Test(framing, ignores_what_is_clear) {
    char textured[1024];
    snprintf(textured, sizeof textured, FAR_SQUARE "}, 'material': {'texture': '%s', 'alpha_mode': 'blend'}}",
             test_image_uri(1, 1, (uint32_t[]){0xffffff00}));
    const char *const objects[] = {FAR_SQUARE "}, 'material': {'color': '#ffffff00'}}",
                                   FAR_SQUARE "}, 'material': {'color': '#ffffff40', 'alpha_mode': 'mask'}}",
                                   FAR_SQUARE ", 'colors': [[1,1,1,0], [1,1,1,0], [1,1,1,0], [1,1,1,0]]}}",
                                   textured};
    for (size_t i = 0; i < FR_COUNT(objects); i++) {
        const test_reply *reply = box_and(objects[i], "", "{}");
        cr_expect_eq(extent(reply), FILLED, "case %zu: %d", i, extent(reply));
        cr_expect_eq(reply->warnings.count, 0);
    }
}

Test(framing, keeps_what_shows) {
    const char *const objects[] = {
        "{'shape': 'box', 'translate': [200, 0, 0], 'material': {'color': '#ffffff10'}}",
        "{'shape': 'box', 'translate': [200, 0, 0], 'material': {'color': '#fff0', 'edges': true}}",
        "{'shape': 'plane', 'scale': 100}"};
    for (size_t i = 0; i < FR_COUNT(objects); i++) {
        const test_reply *reply = test_ok(test_post(
            "/v1/trace", "{'points': [[-1,0,0], [1,0,0]], 'scene': {'objects': [{'shape': 'box'}, %s]}}",
            objects[i]));
        const json_t *point = json_array_get(json_object_get(reply->json, "points"), 0);
        double z = json_number_value(json_array_get(json_object_get(point, "camera"), 2));
        cr_expect_gt(fabs(z), 100, "case %zu: %g", i, z);
    }
}

Test(framing, ignores_triangles_without_area_unless_they_are_lines) {
    static const char file[] = CUBE "v 200 0.1 0\nv 210 0.2 0\nv 230 0.4 0\nf 9 10 11\n";
    cr_expect_eq(extent(preview(file, "")), FILLED);
    cr_expect_eq(preview(file, "")->warnings.count, 0);
    cr_expect_eq(test_color(preview(file, "wireframe&view=front"), 2, 2), 0);
    cr_expect_neq(test_color(preview(CUBE, "wireframe&view=front"), 2, 2), 0);
}

Test(framing, follows_clip_planes_only_to_avoid_a_speck) {
    cr_expect_eq(extent(box_and(FAR_SQUARE "}}", "'clip_planes': [[-1, 0, 0, 50]],", "{}")), FILLED);
    const char *beside = "{'shape': 'box', 'translate': [4, 0, 0]}";
    cr_expect_eq(extent(box_and(beside, "'clip_planes': [[-1, 0, 0, 2]],", "{'orbit': 'front'}")), FILLED / 3);
}

Test(framing, leaves_out_stray_specks_and_says_so) {
    static const char file[] = CUBE "v 200 0 0\nv 200.1 0 0\nv 200 0.1 0\nf 9 10 11\nv 0 -9000 0\np 12\n";
    const char *const queries[] = {"", "view=isometric"};
    for (size_t i = 0; i < FR_COUNT(queries); i++) {
        const test_reply *reply = preview(file, queries[i]);
        cr_expect_eq(extent(reply), extent(preview(CUBE, queries[i])));
        cr_expect(test_warns(reply, "leaves out 2 far"));
    }
    const char *speck = "{'mesh': {'positions': [0, 0, -500], 'points': [0]}}";
    cr_expect(test_warns(box_and(speck, "", "{}"), "leaves out 1 far"));
    cr_expect_eq(box_and(speck, "", "{'eye': [0, 0, 5]}")->warnings.count, 0);
}

Test(framing, leaves_out_stray_points_at_any_distance) {
    static char file[32768];
    const double distances[] = {40, 1e4, 1e9};
    for (size_t k = 0; k < FR_COUNT(distances); k++) {
        int used = snprintf(file, sizeof file, "v %g 0 0\nv 0 30 0\n", distances[k]);
        for (int i = 0; i < 512; i++)
            used += snprintf(file + used, sizeof file - used, "v %g %g %g\n", i % 8 / 7.0, (i >> 3) % 8 / 7.0,
                             (i >> 6) / 7.0);
        const test_reply *reply = preview(file, "");
        cr_expect(abs(extent(reply) - FILLED) <= 2, "%g: %d", distances[k], extent(reply));
        cr_expect(test_warns(reply, "leaves out 2 far"));
    }
}

Test(framing, does_not_cut_an_outlier_that_is_in_view) {
    const char *const cameras[] = {"{'orbit': 'front'}", "{'orbit': {'azimuth': 0, 'elevation': 0}}"};
    for (size_t i = 0; i < FR_COUNT(cameras); i++) {
        const test_reply *reply = test_ok(test_post(
            "/v1/render",
            "{'width': 40, 'height': 40, 'format': 'json', 'camera': %s, 'scene': {'objects': ["
            "{'shape': 'torus', 'rotate': [90, 0, 0]}, {'mesh': {'positions': [0, 0, -500], 'points': [0]}, "
            "'material': {'color': '#f00', 'point_size': 4}}]}}",
            cameras[i]));
        cr_expect(test_warns(reply, "leaves out 1 far"));
        test_expect_color(reply, 20, 20, 0xff0000ff);
    }
}
