/* Which sites' pages a browser lets in. */
#ifndef SERVER_CORS_H
#define SERVER_CORS_H

#include "exchange.h"

/* Whether this is a browser's question before a call, which bears no token. `origins` is the setting. */
bool server_is_preflight(const server_exchange *exchange, const char *origins);
/* After the reply's other headers. */
void server_add_cors_headers(const server_exchange *exchange, const char *origins, struct MHD_Response *reply);

#endif
