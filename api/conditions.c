#include "conditions.h"

#include "errors.h"
#include "problem.h"

static const char *current_tag(const api_response *response) {
    for (size_t i = 0; i < response->header_count; i++)
        if (strcmp(response->headers[i].name, "ETag") == 0)
            return response->headers[i].value;
    return NULL;
}

/* Between its quotes a tag may hold commas and stars. */
static bool lists(const char *list, const char *tag, bool weak_too) {
    for (const char *at = list; *(at += strspn(at, ", \t"));) {
        bool weak = strncmp(at, "W/", 2) == 0;
        const char *start = weak ? at + 2 : at;
        const char *closing = *start == '"' ? strchr(start + 1, '"') : NULL;
        at = closing ? closing + 1 : start + strcspn(start, ", \t");
        io_bytes member = {start, (size_t)(at - start)};
        if ((!weak && io_bytes_are(member, "*")) || (tag && (weak_too || !weak) && io_bytes_are(member, tag)))
            return true;
    }
    return false;
}

bool api_conditions_hold(api_call *call) {
    const api_request *request = &call->request;
    const char *tag = current_tag(&call->response);
    if (request->if_match && !lists(request->if_match, tag, false)) {
        api_refuse(call, API_PRECONDITION_FAILED,
                   "If-Match does not name the current ETag; send the one that a GET gives, or leave it out");
        return false;
    }
    if (!request->if_none_match || !lists(request->if_none_match, tag, true))
        return true;
    if (strcmp(request->method, "GET") == 0 || strcmp(request->method, "HEAD") == 0) {
        call->response.status = 304;
        call->response.content_type = NULL;
    } else {
        api_refuse(call, API_PRECONDITION_FAILED,
                   "If-None-Match matches what is there, so nothing was done; leave it out to go ahead");
    }
    return false;
}
