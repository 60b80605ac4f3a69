/* The files of a request whose body is one, or is a form of them. */
#ifndef API_ROUTES_UPLOAD_H
#define API_ROUTES_UPLOAD_H

#include "call.h"

/* At least one, or NULL with an error that asks for `wanted`, such as "a model". */
const io_file *api_uploaded_files(api_call *call, const char *wanted, size_t *count);

/* For `return api_blame_upload(call)` when the files could not be read: where the body looks mangled on its
 * way, the error says so. */
bool api_blame_upload(api_call *call);

#endif
