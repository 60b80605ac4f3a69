/* JSON as the body of a request or of a reply. */
#ifndef API_SCHEMA_BODY_H
#define API_SCHEMA_BODY_H

#include "call.h"
#include "io/json/field.h"
#include "io/json/writer.h"

/* The call's JSON, from the body or the form's part `request`, within max_json. It is an object. */
bool api_parse_request(api_call *call, io_field *root);

/* Ends the writer, and makes its text the call's body. */
bool api_reply_json(api_call *call, io_writer *writer);

#endif
