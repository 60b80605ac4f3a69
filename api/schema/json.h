/* Parsing JSON with jansson, within the budget and the deadline. */
#ifndef API_SCHEMA_JSON_H
#define API_SCHEMA_JSON_H

#include "call.h"
#include "schema/field.h"
#include "schema/trail.h"

/* Parses text in any encoding that people save. The tree is made in `arena` and goes with it: never change it
 * or count references. `what` names the text in errors: "the request", "the glTF file". A syntax error is
 * API_UNREADABLE at its line; NaN, Infinity or 1e999 is FR_INVALID_VALUE at its field. It does not apply
 * max_json. */
bool api_parse_json(api_context *context, fr_arena *arena, api_bytes text, const char *what, api_field *root);

/* The call's JSON, from the body or the form's part `request`, within max_json. It is an object. */
bool api_parse_request(api_call *call, api_field *root);

#endif
