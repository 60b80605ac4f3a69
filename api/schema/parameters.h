/* A query or the plain fields of a form, as a JSON object, so that the same readers check them. */
#ifndef API_SCHEMA_PARAMETERS_H
#define API_SCHEMA_PARAMETERS_H

#include "call.h"
#include "io/json/field.h"

/* The names must be among the NULL-ended `keys`, each at most once. A value becomes a number if it is one, an
 * array if it is several with commas between, a Boolean if it is "true" or "false", and else a string. */
bool api_parse_parameters(io_context *context, const api_parameter *parameters, size_t count, const char *what,
                          const char *const *keys, io_field *root);

#endif
