#include <criterion/criterion.h>

#include "support/numbers.h"

static const test_reply *placed(const char *placement) {
    return test_post("/v1/trace", "{%s, 'points': [[1, 2, 3]]}", placement);
}

Test(placement, moves_a_point_by_every_form) {
    static const char *const cases[][2] = {
        {"'translate': [1, 0, 0], 'rotate': [0, 0, 90], 'scale': 2", "[-3, 2, 6]"},
        {"'scale': [1, -1, 0]", "[1, -2, 0]"},
        {"'rotate': [90, 90, 0]", "[2, -3, -1]"},
        {"'rotate': [0, 90, 90]", "[-2, 3, -1]"},
        {"'rotate': {'axis': [2, 2, 2], 'angle': 120}", "[3, 1, 2]"},
        {"'rotate': {'quaternion': [0, 0, 1, 1]}", "[-2, 1, 3]"},
        {"'transform': [[0, 1, 0, 10], [1, 0, 0, 20], [0, 0, 2, 30], [0, 0, 0, 1]]", "[12, 21, 36]"},
        {"'transform': [[0, 1, 0, 10], [1, 0, 0, 20], [0, 0, 2, 30]]", "[12, 21, 36]"},
        {"'transform': [0, 1, 0, 10, 1, 0, 0, 20, 0, 0, 2, 30]", "[12, 21, 36]"},
        {"'transform': [{'matrix': [0, 1, 0, 10, 1, 0, 0, 20, 0, 0, 2, 30, 0, 0, 0, 1]}]", "[12, 21, 36]"},
        {"'t': [[1], [0], [0]], 'R': [0, -1, 0, 1, 0, 0, 0, 0, 1], 'scale': 2", "[-3, 2, 6]"},
        {"'t': [[1, 0, 0]], 'rvec': [[0], [0], [1.5707963267948966]]", "[-1, 1, 3]"},
        {"'transform': []", "[1, 2, 3]"},
        {"'transform': [{'translate': [1, 0, 0]}, {'rotate': [0, 0, 90]}, {'scale': 2}]", "[-4, 4, 6]"},
        {"'transform': [{'reflect': [0, 2, 0, -10]}]", "[1, 8, 3]"},
        {"'transform': [{'reflect': [1, -1, 0, 0]}]", "[2, 1, 3]"},
        {"'transform': [{'invert': [{'scale': 2}, {'translate': [1, 0, 1]}]}]", "[0, 1, 1]"},
        {"'transform': [{'invert': [{'invert': [{'matrix': [[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4], [0, 0, "
         "0, 1]]}]}]}]",
         "[3, 2, 7]"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_json(placed(cases[i][0]), "points/0/world", "%s", cases[i][1]);
}

Test(placement, names_the_step_that_cannot_work) {
    static const char *const cases[][3] = {
        {"'scale': 2, 'transform': []", "/transform", "a step"},
        {"'scale': '2'", "/scale", "a number, or an array"},
        {"'rotate': 90", "/rotate", "{axis, angle}"},
        {"'rotate': {'axis': [0, 0, 0], 'angle': 1}", "/rotate/axis", "a direction"},
        {"'rotate': {'axis': [0, 0, 1]}", "/rotate/angle", "missing"},
        {"'rotate': {'quaternion': [0, 0, 0, 0]}", "/rotate/quaternion", "unit"},
        {"'rotate': {'quaternion': [0, 0, 0, 1], 'angle': 1}", "/rotate/quaternion", "keep one"},
        {"'transform': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [4, 5, 6, 1]]", "/transform", "transpose"},
        {"'transform': [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 4, 5, 6, 1]", "/transform", "transpose"},
        {"'transform': [1, 0, 0, 0, 1, 0, 0, 0, 1]", "/transform", "4 rows"},
        {"'R': [2, 0, 0, 0, 2, 0, 0, 0, 2]", "/R", "not a rotation"},
        {"'rotate': [0, 0, 0], 'rvec': [0, 0, 0]", "/rvec", "keep one"},
        {"'translate': [0, 0, 0], 't': [0, 0, 0]", "/t", "keep one"},
        {"'transform': [{'scale': 2, 'rotate': [0, 0, 1]}]", "/transform/0/rotate", "keep one"},
        {"'transform': [{'scale': 2}, {}]", "/transform/1", "empty"},
        {"'transform': [{'reflect': [0, 0, 0, 1]}]", "/transform/0/reflect", "normal"},
        {"'transform': [{'invert': [{'scale': [1, 0, 1]}]}]", "/transform/0/invert", "singular"},
        {"'transform': [{'scale': 1e200}, {'scale': 1e200}]", "/transform/1/scale", "too large"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        test_expect_problem(placed(cases[i][0]), 422, "invalid_value", cases[i][1], cases[i][2]);
}
