#include "support/numbers.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

json_t *test_at(const test_reply *reply, const char *path) {
    json_t *json = test_ok(reply)->json;
    while (*path) {
        size_t size = strcspn(path, "/");
        json = json_is_array(json) ? json_array_get(json, strtoul(path, NULL, 10))
                                   : json_object_getn(json, path, size);
        path += size + (path[size] == '/');
    }
    return json;
}

static bool agrees(json_t *actual, json_t *expected) {
    if (json_is_number(expected))
        return json_is_number(actual) && fabs(json_number_value(actual) - json_number_value(expected)) <= 1e-9;
    if (!actual || json_typeof(actual) != json_typeof(expected) ||
        json_array_size(actual) != json_array_size(expected))
        return false;
    bool same = !json_is_string(expected) || json_equal(actual, expected);
    for (size_t i = 0; i < json_array_size(expected); i++)
        same = same && agrees(json_array_get(actual, i), json_array_get(expected, i));
    const char *key;
    json_t *value;
    json_object_foreach(expected, key, value) {
        same = same && agrees(json_object_get(actual, key), value);
    }
    return same;
}

void test_expect_json(const test_reply *reply, const char *path, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    test_double_quotes(text);
    json_t *expected = json_loads(text, JSON_DECODE_ANY, NULL);
    cr_assert_not_null(expected, "not JSON: %s", text);
    json_t *actual = test_at(reply, path);
    char shown[400] = "";
    json_dumpb(actual, shown, sizeof shown - 1, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
    cr_expect(agrees(actual, expected), "%s is %s, not %.400s", path, shown, text);
    json_decref(expected);
}
