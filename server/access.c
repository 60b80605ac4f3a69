#include "access.h"

#include <nettle/memops.h>

#include "errors.h"
#include "sha256.h"

static void digest(const char *text, size_t size, uint8_t hash[SHA256_DIGEST_SIZE]) {
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, size, (const uint8_t *)text);
    api_sha256_digest(&state, hash);
}

/* Digests have one length, so the time tells nothing of where or whether the lengths differ. */
static bool is_token(const char *offered, const char *token) {
    uint8_t hashes[2][SHA256_DIGEST_SIZE];
    size_t size = strlen(offered);
    while (size && (offered[size - 1] == ' ' || offered[size - 1] == '\t'))
        size--;
    digest(offered, size, hashes[0]);
    digest(token, strlen(token), hashes[1]);
    return memeql_sec(hashes[0], hashes[1], SHA256_DIGEST_SIZE);
}

bool server_check_token(server_exchange *exchange, const char *token) {
    static const char scheme[] = "Bearer ";
    if (!token)
        return true;
    const char *header = server_header(exchange, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!header || !io_bytes_start_in_any_case(io_bytes_of(header), scheme))
        return server_refuse(exchange, API_UNAUTHORIZED,
                             "this server needs a token; send the header \"Authorization: Bearer TOKEN\"");
    const char *offered = header + strlen(scheme);
    return is_token(offered + strspn(offered, " "), token) ||
           server_refuse(exchange, API_UNAUTHORIZED, "the token is wrong; send the one that --token sets");
}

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

void server_add_cors_headers(const server_exchange *exchange, const char *origins, struct MHD_Response *reply) {
    if (!origins)
        return;
    const char *allowed = allowed_origin(origins, server_header(exchange, MHD_HTTP_HEADER_ORIGIN));
    if (allowed != origins)
        MHD_add_response_header(reply, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ORIGIN);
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
