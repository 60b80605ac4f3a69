#include <criterion/criterion.h>

#include "support/pixels.h"

static const test_reply *lit_box(const char *background, const char *lights, const char *material) {
    return test_ok(test_post("/v1/render",
                             "{'width': 64, 'height': 64, 'background': '%s', 'camera': {'eye': [0, 0, 600]}, "
                             "'scene': {'lights': [%s], 'objects': [{'shape': 'box', 'scale': 100, "
                             "'material': {%s}}]}}",
                             background, lights, material));
}

static void expect_warning(const test_reply *reply, const char *words) {
    cr_expect(test_warns(reply, words), "expected \"%s\", got \"%s\"", words, reply->warnings.texts[0]);
}

Test(blank_view, names_the_light_s_fault_on_any_background) {
    static const char *const cases[][2] = {
        {"", "`lights` is empty"},
        {"{'type': 'point', 'position': [0, 0, 600]}", "from 1 to about 250000"},
        {"{'type': 'point', 'position': [0, 0, -600], 'intensity': 250000}", "behind the surfaces"},
        {"{'type': 'directional', 'direction': [0, 0, 1]}", "reverse it"},
        {"{'type': 'ambient', 'intensity': 0.001}", "too weak"},
        {"{'type': 'ambient', 'color': 'black'}", "all but black"},
        {"{'type': 'spot', 'position': [0, 0, 600], 'direction': [0, 0, 1], 'intensity': 250000}",
         "aimed away"}};
    static const char *const backgrounds[] = {"transparent", "white", "black"};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        for (size_t k = 0; k < FR_COUNT(backgrounds); k++)
            expect_warning(lit_box(backgrounds[k], cases[i][0], ""), cases[i][1]);
}

Test(blank_view, is_silent_about_what_was_asked_for) {
    static const char sun[] = "{'type': 'directional', 'direction': [0, 0, -1]}";
    cr_expect_eq(lit_box("white", sun, "")->warnings.count, 0);
    cr_expect_eq(lit_box("white", "", "'shading': 'unlit'")->warnings.count, 0);
    cr_expect_eq(lit_box("white", "", "'color': 'black'")->warnings.count, 0);
    cr_expect_eq(lit_box("transparent", "", "'color': 'black', 'shading': 'unlit'")->warnings.count, 0);
}

Test(blank_view, names_the_background_s_colour) {
    expect_warning(lit_box("white", "", "'color': 'white', 'wireframe': true"), "background's colour");
    expect_warning(lit_box("#123456", "", "'color': '#123456', 'shading': 'unlit'"), "background's colour");
    expect_warning(lit_box("black", "", "'color': 'black', 'shading': 'unlit'"), "background's colour");
}

Test(blank_view, names_what_leaves_no_mark) {
    expect_warning(lit_box("white", "", "'color': '#fff0'"), "transparent");
    expect_warning(
        test_scene("'objects': [{'mesh': {'positions': [0,0,0, 2,2,0, 5,5,0], 'triangles': [0,1,2]}}]"),
        "no area");
}

Test(blank_view, names_normals_that_cannot_be_mended) {
    static const char square[] = "'objects': [{'scale': 8, 'mesh': {" TEST_SQUARE ", 'normals': [%s]}}]";
    expect_warning(test_scene(square, "0,0,1, 0,0,-1, 0,0,-1, 0,0,1"), "`normals`");
    expect_warning(test_scene(square, "1,0,0, 1,0,0, 1,0,0, 1,0,0"), "`normals`");
    cr_expect_eq(test_scene(square, "0,0,-1, 0,0,-1, 0,0,-1, 0,0,-1")->warnings.count, 0);
    cr_expect_eq(test_scene(square, "-1,-1,1, 1,-1,1, 1,1,1, -1,1,1")->warnings.count, 0);
}
