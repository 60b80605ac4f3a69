/* A call's response, as HTTP. */
#ifndef SERVER_REPLY_H
#define SERVER_REPLY_H

#include "exchange.h"

/* Hands the response to libmicrohttpd, which sends its pieces from where they are. False if there is no memory.
 */
bool server_reply(server_exchange *exchange);

#endif
