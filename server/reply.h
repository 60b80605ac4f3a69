/* A call's response, as HTTP. */
#ifndef SERVER_REPLY_H
#define SERVER_REPLY_H

#include "exchange.h"

/* Hands the response to libmicrohttpd, which sends it from the call's memory. False if it has no room. */
bool server_reply(server_exchange *exchange);

#endif
