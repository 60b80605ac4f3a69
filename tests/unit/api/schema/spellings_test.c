/* The other ways in which people write colours, opacities and matrices. */
#include <criterion/criterion.h>

#include "support/numbers.h"

#define ONE_PIXEL "'width': 1, 'height': 1, 'format': 'json', 'antialias': 1, "
#define LENS "'projection': {'type': 'intrinsics', 'K': [100, 0, 0, 0, 100, 0, 0, 0, 1]}"
#define SHEET "'shape': 'plane', 'rotate': [90, 0, 0], 'translate': [0.3, 0.2, 0]"

static const test_reply *on_background(const char *color) {
    return test_post("/v1/render", "{" ONE_PIXEL "'background': '%s'}", color);
}

Test(spellings, css_colors) {
    static const char *const cases[][2] = {{"gold", "255, 215, 0, 255"},
                                           {"GoldenRod", "218, 165, 32, 255"},
                                           {" rebeccapurple ", "102, 51, 153, 255"},
                                           {"rgb(1,2,3)", "1, 2, 3, 255"},
                                           {"RGBA( 1 , 2 , 3 , .6 )", "1, 2, 3, 153"},
                                           {"rgb(100% 20% none / 60%)", "255, 51, 0, 153"},
                                           {"rgb(300 -4 1e2)", "255, 0, 100, 255"},
                                           {"hsl(120, 100%, 25%)", "0, 128, 0, 255"},
                                           {"hsla(-90deg 50 40 / 0.2)", "102, 51, 153, 51"},
                                           {"hsl(0.5turn 100% 50%)", "0, 255, 255, 255"},
                                           {"hsl(400grad 100% 50%)", "255, 0, 0, 255"},
                                           {"hsl(3.14159265rad 100% 50%)", "0, 255, 255, 255"},
                                           {"hwb(270 20% 40%)", "102, 51, 153, 255"},
                                           {"hwb(45 40% 80%)", "85, 85, 85, 255"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_json(on_background(cases[i][0]), "color", "[%s]", cases[i][1]);
}

Test(spellings, broken_colors) {
    static const char *const cases[] = {"",
                                        "golden",
                                        "gold leaf",
                                        "rgb(",
                                        "rgb(1,2)",
                                        "rgb(1,2,3",
                                        "rgb(1,2 3)",
                                        "rgb(1 2 3 4)",
                                        "rgb(0x10,0,0)",
                                        "rgb(nan,0,0)",
                                        "rgb(1e999,0,0)",
                                        "hsl(10% 0% 0%)",
                                        "rgb(1,2,3)x",
                                        "#12345"};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_problem(on_background(cases[i]), 422, "invalid_value", "/background", "a colour");
}

Test(spellings, opacities_multiply) {
    static const char *const objects[] = {
        SHEET ", 'name': 'sheet', 'material': {'color': 'red', 'shading': 'unlit', 'opacity': 0.6}",
        SHEET ", 'opacity': 0.6, 'material': {'color': 'red', 'shading': 'unlit'}",
        SHEET ", 'opacity': 0.75, 'material': {'color': [1, 0, 0, 0.8], 'shading': 'unlit'}",
        "'opacity': 0.8, 'children': [{" SHEET
        ", 'opacity': 0.75, 'material': {'color': 'red', 'shading': 'unlit'}}]"};
    for (size_t i = 0; i < FR_COUNT(objects); i++)
        test_expect_json(test_post("/v1/render",
                                   "{" ONE_PIXEL "'camera': {'eye': [0, 0, 5]}, 'scene': {'objects': [{%s}]}}",
                                   objects[i]),
                         "color", "[255, 0, 0, 153]");
}

Test(spellings, poses_and_a_single_output) {
    static const char *const poses[] = {
        "'extrinsics': {'R': [1, 0, 0, 0, 1, 0, 0, 0, 1], 't': [[0], [0], [5]]}",
        "'extrinsics': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 5]]",
        "'extrinsics': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 5], [0, 0, 0, 1]]",
        "'extrinsics': [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 5]",
        "'view_matrix': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, -5]]"};
    for (size_t i = 0; i < FR_COUNT(poses); i++)
        test_expect_json(test_post("/v1/render",
                                   "{" ONE_PIXEL "'outputs': 'depth', 'camera': {%s, " LENS
                                   "}, 'scene': {'objects': [{'shape': 'box'}]}}",
                                   poses[i]),
                         "depth", "[4]");
}

Test(spellings, sixteen_numbers_in_columns_do_not_pass_in_silence) {
    test_expect_problem(test_post("/v1/trace", "{'camera': {'projection': {'type': 'matrix', 'matrix': "
                                               "[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1.2, -1, 0, 0, -2.2, 0]}}}"),
                        422, "invalid_value", "/camera/projection/matrix", "columns");
    cr_expect(
        test_warns(test_post("/v1/trace", "{'transform': [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]}"),
                   "row by row"));
}
