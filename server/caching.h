/* What browsers and shared caches may keep, and for how long (RFC 9111). */
#ifndef SERVER_CACHING_H
#define SERVER_CACHING_H

#include "exchange.h"

/* Adds Cache-Control to the response, if it is a stored asset's preview or a problem. */
void server_add_cache_control(server_exchange *exchange);

#endif
