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
typedef struct io_field {
    io_context *context;
    json_t *json; /* NULL when absent or null */
    const struct io_field *parent;
    const char *key; /* NULL for the root and for an item */
    size_t index;
    const struct io_extracted *extracted; /* the arrays that were read without jansson; see extract.h */
} io_field;

static inline io_field io_child(const io_field *parent, json_t *json, const char *key, size_t index) {
    return (io_field){parent->context, json_is_null(json) ? NULL : json, parent, key, index, parent->extracted};
}

/* Absent too if the parent is absent or of another type. */
static inline io_field io_member(const io_field *object, const char *key) {
    return io_child(object, json_object_get(object->json, key), key, 0);
}

static inline io_field io_item(const io_field *array, size_t index) {
    return io_child(array, json_array_get(array->json, index), NULL, index);
}

static inline bool io_has(const io_field *object, const char *key) {
    return io_member(object, key).json != NULL;
}

/* Whether it is an array that starts with a number. */
static inline bool io_is_flat(io_field field) {
    return json_is_number(json_array_get(field.json, 0));
}

/* ---- Failing ------------------------------------------------------------------------------------------ */

void io_set_field_error(io_field field, int code, const char *format, ...) FR_PRINTF(3, 4);
/* For `return io_invalid(field, "cause; cure", ...)`: FR_INVALID_VALUE at the field. */
#define io_invalid(field, ...) (io_set_field_error(field, FR_INVALID_VALUE, __VA_ARGS__), fr_failed())
#define io_fail_field(field, code, ...) (io_set_field_error(field, code, __VA_ARGS__), fr_failed())

void io_set_mismatch(io_field field, const char *expected);
/* For `return io_expected(field, "a number")`: says "`width` must be a number, not a string". */
#define io_expected(field, expected) (io_set_mismatch(field, expected), fr_failed())

void io_prefix_error(io_field field);
/* For `return work(...) || io_blame(field)`: puts the field's pointer before that of the error that is set,
 * as for an error of the core or of a file. A lack of time or memory is nobody's fault, and is left alone. */
#define io_blame(field) (io_prefix_error(field), fr_failed())

/* The field's JSON pointer, in the context's arena, for an error that may come when the field is gone. */
const char *io_field_pointer(io_field field);

/* What a message calls the field: "`width`", "`eye[2]`", or "the request". */
typedef struct io_name {
    char text[96];
} io_name;
io_name io_field_name(io_field field);

/* ---- Structure ---------------------------------------------------------------------------------------- */

/* Fails if the field is absent: "`eye` is missing; give " and then `what`. */
bool io_require(io_field field, const char *what);
/* An object with no key outside `keys`, or with any keys for NULL. The error suggests the nearest. */
bool io_read_object(io_field field, const char *const *keys);
/* Sets `count` to 0 for an absent one. */
bool io_read_array(io_field field, size_t *count);
/* Which of `keys` the object has, or -1 for none. Two of them is an error. */
bool io_read_choice(io_field object, const char *const *keys, int *chosen);

/* ---- Values ------------------------------------------------------------------------------------------- */

bool io_read_bool(io_field field, bool *value);
/* Always finite. */
bool io_read_number(io_field field, double *value);
/* From `low` to `high`, both included; `high` may be infinite. */
bool io_read_between(io_field field, double low, double high, double *value);
bool io_read_positive(io_field field, double *value);
/* 3.0 counts as 3. The bounds are included, and within +-2^53. */
bool io_read_integer(io_field field, int64_t low, int64_t high, int64_t *value);
bool io_read_int(io_field field, int low, int high, int *value);
/* Has a terminator and no other NUL, and lives as long as the tree. */
bool io_read_string(io_field field, io_bytes *value);
/* The index of the string in a NULL-ended list. */
bool io_read_enum(io_field field, const char *const *names, int *index);

/* An array of exactly `count` numbers. */
bool io_read_numbers(io_field field, size_t count, double *values);
bool io_read_vec2(io_field field, fr_vec2 *value);
bool io_read_vec3(io_field field, fr_vec3 *value);
bool io_read_vec4(io_field field, fr_vec4 *value);
/* An array of rows, or of all their numbers, into `values` row by row. */
bool io_read_matrix(io_field field, size_t rows, size_t columns, double *values);
bool io_read_mat3(io_field field, fr_mat3 *matrix);
bool io_read_mat4(io_field field, fr_mat4 *matrix);

#endif
