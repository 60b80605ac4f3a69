#include "cors.h"

#include <stdio.h>

bool server_is_preflight(const server_exchange *exchange, const char *origins) {
    return origins && strcmp(exchange->method, MHD_HTTP_METHOD_OPTIONS) == 0 &&
           server_header(exchange, "Access-Control-Request-Method");
}

/* What Access-Control-Allow-Origin should say, or NULL. The request's own text only if it is listed. */
static const char *allowed_origin(const char *origins, const char *origin) {
    if (strcmp(origins, "*") == 0)
        return origins;
    for (const char *at = origins; origin && *(at += strspn(at, ", ")); at += strcspn(at, ", "))
        if (io_bytes_are_in_any_case((io_bytes){at, strcspn(at, ", ")}, origin))
            return origin;
    return NULL;
}

/* In one line, as nginx before 1.23 heeds only the last. */
static void vary_by_origin(struct MHD_Response *reply) {
    const char *others = MHD_get_response_header(reply, MHD_HTTP_HEADER_VARY);
    char all[API_HEADER_SIZE + 16];
    snprintf(all, sizeof all, "%s%sOrigin", others ? others : "", others ? ", " : "");
    if (others)
        MHD_del_response_header(reply, MHD_HTTP_HEADER_VARY, others);
    MHD_add_response_header(reply, MHD_HTTP_HEADER_VARY, all);
}

void server_add_cors_headers(const server_exchange *exchange, const char *origins, struct MHD_Response *reply) {
    if (!origins)
        return;
    const char *allowed = allowed_origin(origins, server_header(exchange, MHD_HTTP_HEADER_ORIGIN));
    if (allowed != origins)
        vary_by_origin(reply);
    if (!allowed)
        return;
    MHD_add_response_header(reply, "Access-Control-Allow-Origin", allowed);
    if (server_is_preflight(exchange, origins)) {
        MHD_add_response_header(reply, "Access-Control-Allow-Methods", "GET, HEAD, POST, DELETE");
        /* The wildcard leaves out Authorization. */
        MHD_add_response_header(
            reply, "Access-Control-Allow-Headers",
            "Authorization, Content-Encoding, Content-Type, If-Match, If-None-Match, X-Request-Id, *");
        MHD_add_response_header(reply, "Access-Control-Max-Age", "7200");
    } else {
        MHD_add_response_header(reply, "Access-Control-Expose-Headers",
                                "Allow, ETag, Frusta-Dtype, Frusta-Shape, Frusta-Warning, Retry-After, "
                                "Server-Timing, WWW-Authenticate, X-Request-Id");
        MHD_add_response_header(reply, "Timing-Allow-Origin", allowed);
    }
}
