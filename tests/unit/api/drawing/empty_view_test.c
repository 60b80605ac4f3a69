#include <criterion/criterion.h>

#include "support/pixels.h"

static void expect_warning(const test_reply *reply, const char *words) {
    cr_expect(test_warns(reply, "nothing is in view") && test_warns(reply, words),
              "expected \"%s\", got \"%s\"", words, reply->warnings.texts[0]);
}

Test(empty_view, names_the_likely_reason) {
    static const char *const cases[][2] = {
        {"'visible': false", "`visible`"},
        {"'translate': [0, 0, 11]", "behind the camera; aim it at (0.5, 0.5, 11)"},
        {"'translate': [0, 0, -11]", "distance 21, beyond the far plane at 20"},
        {"'translate': [-2, 0, 0]", "left of the view"},
        {"'translate': [9, 0, 0]", "right of the view"},
        {"'translate': [0, -2, 0]", "below the view"},
        {"'translate': [0, 9, 0]", "above the view"},
        {"'scale': 0.001, 'translate': [1, 1, 0]", "no larger than a pixel"},
        {"'scale': 4, 'rotate': [0, 90, 0], 'translate': [1, 1, 0]", "edge-on"},
        {"'scale': 4, 'rotate': [0, 180, 0], 'translate': [4, 0, 0], 'material': {'double_sided': false}",
         "`double_sided`"},
        {"'scale': 4, 'material': {'color': '#fff4', 'alpha_mode': 'mask'}", "alpha"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        expect_warning(test_scene("'objects': [{'mesh': 'square', %s}]", cases[i][0]), cases[i][1]);
    expect_warning(test_scene("'objects': []"), "`scene.objects`");
    expect_warning(test_scene("'objects': [{'mesh': 'square'}], 'clip_planes': [[1,0,0,0], [-1,0,0,-1]]"),
                   "`clip_planes[1]`");
}

Test(empty_view, names_the_camera_s_fault) {
    static const char box[] = "{'width': 8, 'height': 8, 'scene': {'objects': [{'shape': 'box'}]}, %s}";
    expect_warning(test_post("/v1/render", box, "'camera': {'eye': [0, 0, 3], 'projection': {'near': 5}}"),
                   "near plane at 5");
    expect_warning(test_post("/v1/render", box, "'camera': {'eye': [0, 0, -3]}"), "behind the camera");
    expect_warning(test_post("/v1/render", box, "'viewport': [8, 0, 8, 8]"), "outside the 8 x 8 frame");
    expect_warning(test_post("/v1/render", box, "'frames': [{}, {'eye': [0, 0, -3]}, {}]"),
                   "1 of 3 frames; in frame 1, the scene is behind");
    cr_expect_eq(test_post("/v1/render", box, "'turntable': 3")->warnings.count, 0);
}
