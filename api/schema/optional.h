/* Fields that the core chooses for itself when they are left out. */
#ifndef API_SCHEMA_OPTIONAL_H
#define API_SCHEMA_OPTIONAL_H

#include "frusta/photo.h"
#include "io/json/field.h"

static inline bool api_read_optional(io_field field, fr_optional *optional) {
    optional->given = optional->given || field.json;
    return io_read_number(field, &optional->value);
}

static inline bool api_read_optional_vec2(io_field field, fr_optional_vec2 *optional) {
    optional->given = optional->given || field.json;
    return io_read_vec2(field, &optional->value);
}

static inline bool api_read_optional_vec3(io_field field, fr_optional_vec3 *optional) {
    optional->given = optional->given || field.json;
    return io_read_vec3(field, &optional->value);
}

#endif
