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
static void append_pointer(text *to, const io_field *field) {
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

static void append_name(text *to, const io_field *field) {
    if (field->key) {
        append(to, "%.40s", field->key);
    } else if (field->parent) {
        append_name(to, field->parent);
        append(to, "[%zu]", field->index);
    }
}

io_name io_field_name(io_field field) {
    io_name name = {"the request"};
    if (field.parent) {
        text to = {name.text, 0, sizeof name.text};
        append(&to, "`");
        append_name(&to, &field);
        append(&to, "`");
    }
    return name;
}

const char *io_field_pointer(io_field field) {
    char pointer[sizeof field.context->job.error.field] = "";
    text to = {pointer, 0, sizeof pointer};
    append_pointer(&to, &field);
    char *kept = io_alloc(field.context, to.size + 1, 1);
    return kept ? memcpy(kept, pointer, to.size + 1) : NULL;
}

void io_prefix_error(io_field field) {
    fr_error *error = &field.context->job.error;
    if (error->code == FR_OUT_OF_MEMORY || error->code == FR_DEADLINE_EXCEEDED)
        return;
    char pointer[sizeof error->field];
    text to = {pointer, 0, sizeof pointer};
    append_pointer(&to, &field);
    append(&to, "%s", error->field);
    memcpy(error->field, pointer, to.size + 1);
}

void io_set_field_error(io_field field, int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fr_set_error_list(&field.context->job, code, NULL, format, arguments);
    va_end(arguments);
    io_prefix_error(field);
}

static io_name describe(const json_t *json) {
    io_name name;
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

void io_set_mismatch(io_field field, const char *expected) {
    io_set_field_error(field, FR_INVALID_VALUE, "%s must be %s, not %s", io_field_name(field).text, expected,
                       describe(field.json).text);
}

FR_PRINTF(2, 3) static bool fail_expecting(io_field field, const char *format, ...) {
    char expected[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(expected, sizeof expected, format, arguments);
    va_end(arguments);
    return io_expected(field, expected);
}

bool io_require(io_field field, const char *what) {
    return field.json || io_invalid(field, "%s is missing; give %s", io_field_name(field).text, what);
}

bool io_read_object(io_field field, const char *const *keys) {
    if (field.json && !json_is_object(field.json))
        return io_expected(field, "an object");
    if (!keys)
        return true;
    const char *key;
    json_t *value;
    json_object_foreach(field.json, key, value) {
        if (io_find_name(key, keys) < 0)
            return io_fail_field(io_child(&field, value, key, 0), IO_UNKNOWN_KEY, "%s has no key `%.60s`; %s",
                                 io_field_name(field).text, key, io_suggest_key(key, keys).text);
    }
    return true;
}

bool io_read_array(io_field field, size_t *count) {
    *count = json_array_size(field.json);
    return !field.json || json_is_array(field.json) || io_expected(field, "an array");
}

bool io_read_choice(io_field object, const char *const *keys, int *chosen) {
    *chosen = -1;
    for (int i = 0; keys[i]; i++) {
        if (!io_has(&object, keys[i]))
            continue;
        if (*chosen >= 0)
            return io_invalid(io_member(&object, keys[i]), "%s has both `%s` and `%s`; keep one of them",
                              io_field_name(object).text, keys[*chosen], keys[i]);
        *chosen = i;
    }
    return true;
}

bool io_read_bool(io_field field, bool *value) {
    if (json_is_boolean(field.json))
        *value = json_is_true(field.json);
    return !field.json || json_is_boolean(field.json) || io_expected(field, "true or false");
}

bool io_read_number(io_field field, double *value) {
    if (json_is_number(field.json))
        *value = json_number_value(field.json);
    return !field.json || json_is_number(field.json) || io_expected(field, "a number");
}

static bool is_between(const json_t *json, double low, double high) {
    return json_is_number(json) && json_number_value(json) >= low && json_number_value(json) <= high;
}

bool io_read_between(io_field field, double low, double high, double *value) {
    if (!field.json || is_between(field.json, low, high))
        return io_read_number(field, value);
    if (isinf(high))
        return fail_expecting(field, "a number of at least %.15g", low);
    return fail_expecting(field, "a number from %.15g to %.15g", low, high);
}

bool io_read_positive(io_field field, double *value) {
    if (field.json && json_number_value(field.json) <= 0)
        return io_expected(field, "a number above 0");
    return io_read_number(field, value);
}

bool io_read_integer(io_field field, int64_t low, int64_t high, int64_t *value) {
    if (!field.json)
        return true;
    double number = json_number_value(field.json);
    if (!is_between(field.json, (double)low, (double)high) || number != trunc(number))
        return fail_expecting(field, "a whole number from %" PRId64 " to %" PRId64, low, high);
    *value = (int64_t)number;
    return true;
}

bool io_read_int(io_field field, int low, int high, int *value) {
    int64_t wide = 0;
    if (!io_read_integer(field, low, high, &wide))
        return false;
    if (field.json)
        *value = (int)wide;
    return true;
}

bool io_read_string(io_field field, io_bytes *value) {
    if (json_is_string(field.json))
        *value = (io_bytes){json_string_value(field.json), json_string_length(field.json)};
    return !field.json || json_is_string(field.json) || io_expected(field, "a string");
}

bool io_read_enum(io_field field, const char *const *names, int *index) {
    if (!field.json)
        return true;
    const char *given = json_is_string(field.json) ? json_string_value(field.json) : "";
    int found = io_find_name(given, names);
    if (found < 0)
        return io_invalid(field, "%s cannot be %s; %s", io_field_name(field).text, describe(field.json).text,
                          io_suggest(given, names).text);
    *index = found;
    return true;
}

static bool read_row(io_field field, size_t count, double *values) {
    if (!json_is_array(field.json) || json_array_size(field.json) != count)
        return fail_expecting(field, "an array of %zu numbers", count);
    for (size_t i = 0; i < count; i++) {
        io_field item = io_item(&field, i);
        if (!json_is_number(item.json))
            return io_expected(item, "a number");
        values[i] = json_number_value(item.json);
    }
    return true;
}

bool io_read_numbers(io_field field, size_t count, double *values) {
    return !field.json || read_row(field, count, values);
}

bool io_read_vec2(io_field field, fr_vec2 *value) {
    return io_read_numbers(field, 2, (double *)value);
}

bool io_read_vec3(io_field field, fr_vec3 *value) {
    return io_read_numbers(field, 3, (double *)value);
}

bool io_read_vec4(io_field field, fr_vec4 *value) {
    return io_read_numbers(field, 4, (double *)value);
}

bool io_read_matrix(io_field field, size_t rows, size_t columns, double *values) {
    if (!field.json)
        return true;
    if (io_is_flat(field) && json_array_size(field.json) == rows * columns)
        return read_row(field, rows * columns, values);
    if (!json_is_array(field.json) || json_array_size(field.json) != rows)
        return fail_expecting(field, "an array of %zu rows of %zu numbers, or of all %zu", rows, columns,
                              rows * columns);
    for (size_t row = 0; row < rows; row++)
        if (!read_row(io_item(&field, row), columns, values + row * columns))
            return false;
    return true;
}

bool io_read_mat3(io_field field, fr_mat3 *matrix) {
    return io_read_matrix(field, 3, 3, (double *)matrix);
}

bool io_read_mat4(io_field field, fr_mat4 *matrix) {
    return io_read_matrix(field, 4, 4, (double *)matrix);
}
