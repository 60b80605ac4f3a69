#include <criterion/criterion.h>
#include <stdlib.h>

#include "support/calls.h"
#include "support/files.h"

static void check_case(int number, json_t *given) {
    json_t *positions = json_object_get(given, "positions");
    json_t *mesh = json_array_size(positions) == 2
                       ? json_pack("{sO s[ii]}", "positions", positions, "lines", 0, 1)
                       : json_pack("{sO}", "positions", positions);
    /* The view rectangle is +-1 at distance 1. */
    json_t *request =
        json_pack("{sO sO sO ss ss s[s] s{s[iii] s{si si sf}} s{s[{so sO}]}}", "width",
                  json_object_get(given, "width"), "height", json_object_get(given, "height"), "viewport",
                  json_object_get(given, "viewport"), "raster", "classic", "format", "raw", "outputs", "color",
                  "camera", "eye", 0, 0, 0, "projection", "fov_y", 90, "aspect", 1, "near", 0.1, "scene",
                  "objects", "mesh", mesh, "translate", json_object_get(given, "translate"));
    char *text = json_dumps(request, 0);
    io_bytes pixels = test_ok(test_request("POST", "/v1/render", io_bytes_of(text)))->body;
    json_t *lit = json_array();
    for (size_t i = 0; i < pixels.size / 4; i++)
        if (pixels.data[4 * i + 3])
            json_array_append_new(lit, json_integer((json_int_t)i));
    cr_expect(json_equal(lit, json_object_get(given, "lit")), "line %d lights other pixels: %s", number, text);
    json_decref(lit);
    json_decref(request);
    free(text);
}

Test(classic, lights_the_pixels_of_the_teaching_renderer) {
    io_bytes file = test_read_file(test_data_path("cases/classic.jsonl"));
    int cases = 0;
    json_error_t error;
    for (size_t at = 0; at + 1 < file.size; at += (size_t)error.position) {
        json_t *given = json_loadb(file.data + at, file.size - at, JSON_DISABLE_EOF_CHECK, &error);
        cr_assert_not_null(given, "%s", error.text);
        check_case(++cases, given);
        json_decref(given);
    }
    cr_expect_eq(cases, 120);
    free((char *)file.data);
}
