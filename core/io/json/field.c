#include "io/json/field.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "io/json/suggest.h"

/* Text that is cut short rather than overflow. */
typedef struct text {
    char *data;
    size_t size, capacity;
} text;

FR_PRINTF(2, 3) static void append(text *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t added = (size_t)vsnprintf(to->data + to->size, to->capacity - to->size, format, arguments);
    va_end(arguments);
    to->size = FR_MIN(to->size + added, to->capacity - 1);
}

/* RFC 6901. */
static void append_pointer(text *to, const api_field *field) {
    if (!field->parent)
        return;
    append_pointer(to, field->parent);
    if (!field->key) {
        append(to, "/%zu", field->index);
        return;
    }
    append(to, "/");
    for (const char *at = field->key; *at && to->size + 1 < to->capacity; at++)
        append(to, "%s", *at == '~' ? "~0" : *at == '/' ? "~1" : (char[]){*at, 0});
}

static void append_name(text *to, const api_field *field) {
    if (field->key) {
        append(to, "%.40s", field->key);
    } else if (field->parent) {
        append_name(to, field->parent);
        append(to, "[%zu]", field->index);
    }
}

api_name api_field_name(api_field field) {
    api_name name = {"the request"};
    if (field.parent) {
        text to = {name.text, 0, sizeof name.text};
        append(&to, "`");
        append_name(&to, &field);
        append(&to, "`");
    }
    return name;
}

void api_prefix_error(api_field field) {
    fr_error *error = &field.context->job.error;
    if (error->code == FR_OUT_OF_MEMORY || error->code == FR_DEADLINE_EXCEEDED)
        return;
    char pointer[sizeof error->field];
    text to = {pointer, 0, sizeof pointer};
    append_pointer(&to, &field);
    append(&to, "%s", error->field);
    memcpy(error->field, pointer, to.size + 1);
}

void api_set_field_error(api_field field, int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fr_set_error_list(&field.context->job, code, NULL, format, arguments);
    va_end(arguments);
    api_prefix_error(field);
}

static api_name describe(const json_t *json) {
    api_name name;
    text to = {name.text, 0, sizeof name.text};
    if (json_is_number(json))
        append(&to, "%.15g", json_number_value(json));
    else if (json_is_string(json))
        append(&to, "the string \"%.40s%s\"", json_string_value(json),
               json_string_length(json) > 40 ? "..." : "");
    else if (json_is_array(json))
        append(&to, "an array of %zu", json_array_size(json));
    else
        append(&to, "%s",
               !json                  ? "null"
               : json_is_object(json) ? "an object"
               : json_is_true(json)   ? "true"
                                      : "false");
    return name;
}

void api_set_mismatch(api_field field, const char *expected) {
    api_set_field_error(field, FR_INVALID_VALUE, "%s must be %s, not %s", api_field_name(field).text, expected,
                        describe(field.json).text);
}

FR_PRINTF(2, 3) static bool fail_expecting(api_field field, const char *format, ...) {
    char expected[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(expected, sizeof expected, format, arguments);
    va_end(arguments);
    return api_expected(field, expected);
}

bool api_require(api_field field, const char *what) {
    return field.json || api_invalid(field, "%s is missing; give %s", api_field_name(field).text, what);
}

bool api_read_object(api_field field, const char *const *keys) {
    if (field.json && !json_is_object(field.json))
        return api_expected(field, "an object");
    if (!keys)
        return true;
    const char *key;
    json_t *value;
    json_object_foreach(field.json, key, value) {
        if (api_find_name(key, keys) < 0)
            return api_fail_field(api_child(&field, value, key, 0), API_UNKNOWN_KEY,
                                  "%s has no key `%.60s`; %s", api_field_name(field).text, key,
                                  api_suggest_key(key, keys).text);
    }
    return true;
}

bool api_read_array(api_field field, size_t *count) {
    *count = json_array_size(field.json);
    return !field.json || json_is_array(field.json) || api_expected(field, "an array");
}

bool api_read_choice(api_field object, const char *const *keys, int *chosen) {
    *chosen = -1;
    for (int i = 0; keys[i]; i++) {
        if (!api_has(&object, keys[i]))
            continue;
        if (*chosen >= 0)
            return api_invalid(api_member(&object, keys[i]), "%s has both `%s` and `%s`; keep one of them",
                               api_field_name(object).text, keys[*chosen], keys[i]);
        *chosen = i;
    }
    return true;
}

bool api_read_bool(api_field field, bool *value) {
    if (json_is_boolean(field.json))
        *value = json_is_true(field.json);
    return !field.json || json_is_boolean(field.json) || api_expected(field, "true or false");
}

bool api_read_number(api_field field, double *value) {
    if (json_is_number(field.json))
        *value = json_number_value(field.json);
    return !field.json || json_is_number(field.json) || api_expected(field, "a number");
}

static bool is_between(const json_t *json, double low, double high) {
    return json_is_number(json) && json_number_value(json) >= low && json_number_value(json) <= high;
}

bool api_read_between(api_field field, double low, double high, double *value) {
    if (!field.json || is_between(field.json, low, high))
        return api_read_number(field, value);
    if (isinf(high))
        return fail_expecting(field, "a number of at least %.15g", low);
    return fail_expecting(field, "a number from %.15g to %.15g", low, high);
}

bool api_read_positive(api_field field, double *value) {
    if (field.json && json_number_value(field.json) <= 0)
        return api_expected(field, "a number above 0");
    return api_read_number(field, value);
}

bool api_read_integer(api_field field, int64_t low, int64_t high, int64_t *value) {
    if (!field.json)
        return true;
    double number = json_number_value(field.json);
    if (!is_between(field.json, (double)low, (double)high) || number != trunc(number))
        return fail_expecting(field, "a whole number from %" PRId64 " to %" PRId64, low, high);
    *value = (int64_t)number;
    return true;
}

bool api_read_int(api_field field, int low, int high, int *value) {
    int64_t wide = 0;
    if (!api_read_integer(field, low, high, &wide))
        return false;
    if (field.json)
        *value = (int)wide;
    return true;
}

bool api_read_string(api_field field, api_bytes *value) {
    if (json_is_string(field.json))
        *value = (api_bytes){json_string_value(field.json), json_string_length(field.json)};
    return !field.json || json_is_string(field.json) || api_expected(field, "a string");
}

bool api_read_enum(api_field field, const char *const *names, int *index) {
    if (!field.json)
        return true;
    const char *given = json_is_string(field.json) ? json_string_value(field.json) : "";
    int found = api_find_name(given, names);
    if (found < 0)
        return api_invalid(field, "%s cannot be %s; %s", api_field_name(field).text, describe(field.json).text,
                           api_suggest(given, names).text);
    *index = found;
    return true;
}

static bool read_row(api_field field, size_t count, double *values) {
    if (!json_is_array(field.json) || json_array_size(field.json) != count)
        return fail_expecting(field, "an array of %zu numbers", count);
    for (size_t i = 0; i < count; i++) {
        api_field item = api_item(&field, i);
        if (!json_is_number(item.json))
            return api_expected(item, "a number");
        values[i] = json_number_value(item.json);
    }
    return true;
}

bool api_read_numbers(api_field field, size_t count, double *values) {
    return !field.json || read_row(field, count, values);
}

bool api_read_vec2(api_field field, fr_vec2 *value) {
    return api_read_numbers(field, 2, (double *)value);
}

bool api_read_vec3(api_field field, fr_vec3 *value) {
    return api_read_numbers(field, 3, (double *)value);
}

bool api_read_vec4(api_field field, fr_vec4 *value) {
    return api_read_numbers(field, 4, (double *)value);
}

bool api_read_matrix(api_field field, size_t rows, size_t columns, double *values) {
    if (!field.json)
        return true;
    if (api_is_flat(field) && json_array_size(field.json) == rows * columns)
        return read_row(field, rows * columns, values);
    if (!json_is_array(field.json) || json_array_size(field.json) != rows)
        return fail_expecting(field, "an array of %zu rows of %zu numbers, or of all %zu", rows, columns,
                              rows * columns);
    for (size_t row = 0; row < rows; row++)
        if (!read_row(api_item(&field, row), columns, values + row * columns))
            return false;
    return true;
}

bool api_read_mat3(api_field field, fr_mat3 *matrix) {
    return api_read_matrix(field, 3, 3, (double *)matrix);
}

bool api_read_mat4(api_field field, fr_mat4 *matrix) {
    return api_read_matrix(field, 4, 4, (double *)matrix);
}
