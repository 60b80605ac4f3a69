#include "access.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "errors.h"
#include "server.h"

/* What follows "Bearer" in the Authorization header; its `data` is NULL if there is no such thing. */
static io_bytes offered_secret(const server_exchange *exchange) {
    static const char scheme[] = "Bearer ";
    const char *header = server_header(exchange, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!header || !io_bytes_start_in_any_case(io_bytes_of(header), scheme))
        return (io_bytes){0};
    header += strlen(scheme);
    io_bytes secret = io_bytes_of(header + strspn(header, " "));
    while (secret.size && strchr(" \t", secret.data[secret.size - 1]))
        secret.size--;
    return secret;
}

static bool check_signature(server_exchange *exchange, bool is_preview) {
    if (!exchange->server->settings->url_keys.count)
        return server_refuse(
            exchange, API_FORBIDDEN,
            "this server takes no signed URLs; start it with --url-key, or leave `signature` out");
    if (!exchange->client->signature.key)
        return server_refuse(
            exchange, API_FORBIDDEN,
            "the signature does not fit the URL; sign the path and the query exactly as they are "
            "sent, with a key of --url-key, and put `signature` last");
    if (!is_preview)
        return server_refuse(exchange, API_FORBIDDEN,
                             "a signature opens only GET /v1/assets/{id}/preview; send a token for the rest");
    exchange->url_key = exchange->client->signature.key;
    return true;
}

static bool has_signature_parameter(const server_exchange *exchange) {
    return MHD_lookup_connection_value_n(exchange->connection, MHD_GET_ARGUMENT_KIND, "signature",
                                         strlen("signature"), NULL, NULL) == MHD_YES;
}

static bool may_call(server_exchange *exchange, const api_route *route, bool offers_token) {
    const server_settings *settings = exchange->server->settings;
    const server_token *token = exchange->token;
    bool is_preview = route && route->cacheable;
    /* A URL that was changed may no longer name the route or the parameter, and is refused all the same. */
    if ((is_preview && has_signature_parameter(exchange)) ||
        (settings->url_keys.count && !token && exchange->client->signature.present))
        return check_signature(exchange, is_preview);
    if (token)
        return token->writes || !route || !route->writes ||
               server_refuse(exchange, API_FORBIDDEN,
                             "the token \"%s\" may only render; to store, list or delete assets, send one that "
                             "may write",
                             token->name);
    if (!settings->tokens.count)
        return !settings->url_keys.count || !is_preview ||
               server_refuse(exchange, API_FORBIDDEN,
                             "this server draws stored assets only for signed URLs; add a `signature`, or give "
                             "the server a --token and send that");
    if (offers_token)
        return server_refuse(exchange, API_UNAUTHORIZED,
                             "the token is wrong; send one that --token or --tokens sets");
    return server_refuse(exchange, API_UNAUTHORIZED,
                         "this server needs a token; send the header \"Authorization: Bearer TOKEN\"%s",
                         is_preview && settings->url_keys.count ? ", or sign the URL" : "");
}

bool server_check_access(server_exchange *exchange, const api_route *route) {
    io_bytes secret = offered_secret(exchange);
    if (secret.data)
        exchange->token = server_tokens_find(&exchange->server->settings->tokens, secret);
    if (exchange->token)
        snprintf(exchange->party, sizeof exchange->party, "token %s", exchange->token->name);
    else
        server_address_party(exchange->address, exchange->party);
    return may_call(exchange, route, secret.data != NULL);
}

/* NaN unless it is digits, with any fraction. */
static double read_seconds(const char *text) {
    char *end;
    double seconds = strtod(text, &end);
    return end > text && !*end && !text[strspn(text, "0123456789.")] ? seconds : NAN;
}

bool server_check_expiry(server_exchange *exchange) {
    api_call *call = exchange->call;
    exchange->expires = INFINITY;
    for (size_t i = 0; call->route->cacheable && i < call->request.query_count; i++) {
        api_parameter each = call->request.query[i];
        if (strcmp(each.name, "expires") != 0)
            continue;
        double expires = read_seconds(each.value ? each.value : "");
        double late = (double)time(NULL) - expires;
        if (isnan(expires))
            return server_refuse(exchange, API_FORBIDDEN,
                                 "`expires` is not a time; give the seconds since 1970, in digits");
        if (late >= 0)
            return server_refuse(exchange, API_FORBIDDEN,
                                 "the URL expired %.0f seconds ago; make a new one, whose `expires` is a later "
                                 "time in seconds since 1970",
                                 late);
        exchange->expires = fmin(exchange->expires, expires);
    }
    return true;
}
