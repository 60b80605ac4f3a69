/* Fields that the core chooses for itself when they are left out. */
#ifndef API_SCHEMA_OPTIONAL_H
#define API_SCHEMA_OPTIONAL_H

#include "io/json/field.h"

static inline bool api_read_optional(api_field field, fr_optional *optional) {
    optional->given = optional->given || field.json;
    return api_read_number(field, &optional->value);
}

static inline bool api_read_optional_vec2(api_field field, fr_optional_vec2 *optional) {
    optional->given = optional->given || field.json;
    return api_read_vec2(field, &optional->value);
}

static inline bool api_read_optional_vec3(api_field field, fr_optional_vec3 *optional) {
    optional->given = optional->given || field.json;
    return api_read_vec3(field, &optional->value);
}

#endif
