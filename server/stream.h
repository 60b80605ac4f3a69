/* A reply that is sent part by part. A worker is asked for the next part only when the socket has taken the
 * last, so a slow reader holds one part's memory and no worker. */
#ifndef SERVER_STREAM_H
#define SERVER_STREAM_H

#include "exchange.h"

/* For a call whose response has more. NULL if there is no memory. */
struct MHD_Response *server_stream_create(server_exchange *exchange);

#endif
