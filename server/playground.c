#include "playground.h"

#include "routes/etag.h"

/* The page runs only its own files and calls only this server. Pictures are shown from blob: URLs. */
static const char POLICY[] = "default-src 'none';script-src 'self';style-src 'self';img-src 'self' blob:;"
                             "connect-src 'self';base-uri 'none';form-action 'none';frame-ancestors 'none'";
_Static_assert(sizeof POLICY <= API_HEADER_SIZE, "the policy would be cut short");

const server_file *server_find_file(const char *path) {
    for (const server_file *file = server_playground_files; file->path; file++)
        if (strcmp(path, file->path) == 0)
            return file;
    return NULL;
}

void server_answer_file(server_exchange *exchange) {
    api_call *call = exchange->call;
    const server_file *file = server_find_file(call->request.path);
    api_reply_document(call, file->content_type, *file->bytes);
    api_reply_header(call, MHD_HTTP_HEADER_CONTENT_SECURITY_POLICY, "%s", POLICY);
    /* After an upgrade, a browser must not mix old modules with new ones. */
    api_reply_header(call, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
}
