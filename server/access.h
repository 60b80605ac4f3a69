/* Who may call: the bearer token, and which sites' pages a browser lets in (CORS). */
#ifndef SERVER_ACCESS_H
#define SERVER_ACCESS_H

#include "exchange.h"

/* True if `token` is NULL or the request bears it. Otherwise the call has its 401. */
bool server_check_token(server_exchange *exchange, const char *token);

/* Whether this is a browser's question before a call, which bears no token. `origins` is the setting. */
bool server_is_preflight(const server_exchange *exchange, const char *origins);
void server_add_cors_headers(const server_exchange *exchange, const char *origins, struct MHD_Response *reply);

#endif
