/* Parsing JSON with jansson, within the budget and the deadline. */
#ifndef IO_JSON_PARSE_H
#define IO_JSON_PARSE_H

#include "io/json/field.h"

/* Parses text in any encoding that people save. The tree is made in `arena` and goes with it: never change it
 * or count references. `what` names the text in errors: "the request", "the glTF file". A syntax error is
 * IO_UNREADABLE at its line; NaN, Infinity or 1e999 is FR_INVALID_VALUE at its field. It does not apply
 * max_json. */
bool io_parse_json(io_context *context, fr_arena *arena, io_bytes text, const char *what, io_field *root);

/* The same for a request's text, which io_text_decode has been through, in the context's arena. A repeated key
 * is an error, and the arrays of meshes are extracted out: see extract.h. */
bool io_parse_request_json(io_context *context, io_bytes text, io_field *root);

/* An item of that request's `frames` may not have been parsed yet. This does it, in `arena`. */
bool io_parse_frame(fr_arena *arena, io_field *item);

#endif
