/* multipart/form-data (RFC 7578), split in place. libmicrohttpd 0.9.75's own reader is not used, because it
 * loses data without a word: every name that is not quoted, and every part when a parameter follows the
 * boundary. */
#ifndef SERVER_FORM_H
#define SERVER_FORM_H

#include "call.h"

enum { SERVER_MAX_PARTS = 4096 };

/* Whether a Content-Type, which may be NULL, announces a form. */
bool server_is_form(const char *content_type);

/* Replaces the request's body with its parts, whose bytes stay where they are. */
bool server_form_split(io_context *context, const char *content_type, api_request *request);

#endif
