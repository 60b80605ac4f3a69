/* Who may call what: the holder of a bearer token, or of a signed URL. Where a function returns false, the call
 * has its 401 or 403. */
#ifndef SERVER_ACCESS_H
#define SERVER_ACCESS_H

#include "exchange.h"

/* Finds out who asks, and whether they may go on. `route` is NULL if the API has none for the request. */
bool server_check_access(server_exchange *exchange, const api_route *route);
/* Once the query is read: whether a preview is within its `expires`. */
bool server_check_expiry(server_exchange *exchange);

#endif
