/* Typed reading of parsed JSON, with errors that point at the field.
 *
 * A reader leaves its result untouched when the field is absent or null, so set the default first. The keys
 * that an object may have are a NULL-ended list named NAME_keys, where NAME is its schema in openapi.json; a
 * test compares the two. */
#ifndef IO_JSON_FIELD_H
#define IO_JSON_FIELD_H

#include <jansson.h>

#include "io/context.h"

/* A value and the way to it. The pointer is spelt out only for an error, so a field is free to make; but it
 * refers to its parent, which must outlive it. */
typedef struct api_field {
    api_context *context;
    json_t *json; /* NULL when absent or null */
    const struct api_field *parent;
    const char *key; /* NULL for the root and for an item */
    size_t index;
    const struct api_lifted *lifted; /* the arrays that were read without jansson; see lift.h */
} api_field;

static inline api_field api_child(const api_field *parent, json_t *json, const char *key, size_t index) {
    return (api_field){parent->context, json_is_null(json) ? NULL : json, parent, key, index, parent->lifted};
}

/* Absent too if the parent is absent or of another type. */
static inline api_field api_member(const api_field *object, const char *key) {
    return api_child(object, json_object_get(object->json, key), key, 0);
}

static inline api_field api_item(const api_field *array, size_t index) {
    return api_child(array, json_array_get(array->json, index), NULL, index);
}

static inline bool api_has(const api_field *object, const char *key) {
    return api_member(object, key).json != NULL;
}

/* Whether it is an array that starts with a number. */
static inline bool api_is_flat(api_field field) {
    return json_is_number(json_array_get(field.json, 0));
}

/* ---- Failing ------------------------------------------------------------------------------------------ */

void api_set_field_error(api_field field, int code, const char *format, ...) FR_PRINTF(3, 4);
/* For `return api_invalid(field, "cause; cure", ...)`: FR_INVALID_VALUE at the field. */
#define api_invalid(field, ...) (api_set_field_error(field, FR_INVALID_VALUE, __VA_ARGS__), fr_failed())
#define api_fail_field(field, code, ...) (api_set_field_error(field, code, __VA_ARGS__), fr_failed())

void api_set_mismatch(api_field field, const char *expected);
/* For `return api_expected(field, "a number")`: says "`width` must be a number, not a string". */
#define api_expected(field, expected) (api_set_mismatch(field, expected), fr_failed())

void api_prefix_error(api_field field);
/* For `return work(...) || api_blame(field)`: puts the field's pointer before that of the error that is set,
 * as for an error of the core or of a file. A lack of time or memory is nobody's fault, and is left alone. */
#define api_blame(field) (api_prefix_error(field), fr_failed())

/* What a message calls the field: "`width`", "`eye[2]`", or "the request". */
typedef struct api_name {
    char text[96];
} api_name;
api_name api_field_name(api_field field);

/* ---- Structure ---------------------------------------------------------------------------------------- */

/* Fails if the field is absent: "`eye` is missing; give " and then `what`. */
bool api_require(api_field field, const char *what);
/* An object with no key outside `keys`, or with any keys for NULL. The error suggests the nearest. */
bool api_read_object(api_field field, const char *const *keys);
/* Sets `count` to 0 for an absent one. */
bool api_read_array(api_field field, size_t *count);
/* Which of `keys` the object has, or -1 for none. Two of them is an error. */
bool api_read_choice(api_field object, const char *const *keys, int *chosen);

/* ---- Values ------------------------------------------------------------------------------------------- */

bool api_read_bool(api_field field, bool *value);
/* Always finite. */
bool api_read_number(api_field field, double *value);
/* From `low` to `high`, both included; `high` may be infinite. */
bool api_read_between(api_field field, double low, double high, double *value);
bool api_read_positive(api_field field, double *value);
/* 3.0 counts as 3. The bounds are included, and within +-2^53. */
bool api_read_integer(api_field field, int64_t low, int64_t high, int64_t *value);
bool api_read_int(api_field field, int low, int high, int *value);
/* Has a terminator and no other NUL, and lives as long as the tree. */
bool api_read_string(api_field field, api_bytes *value);
/* The index of the string in a NULL-ended list. */
bool api_read_enum(api_field field, const char *const *names, int *index);

/* An array of exactly `count` numbers. */
bool api_read_numbers(api_field field, size_t count, double *values);
bool api_read_vec2(api_field field, fr_vec2 *value);
bool api_read_vec3(api_field field, fr_vec3 *value);
bool api_read_vec4(api_field field, fr_vec4 *value);
/* An array of rows, or of all their numbers, into `values` row by row. */
bool api_read_matrix(api_field field, size_t rows, size_t columns, double *values);
bool api_read_mat3(api_field field, fr_mat3 *matrix);
bool api_read_mat4(api_field field, fr_mat4 *matrix);

#endif
