/* A request's body, gathered within the limits and paid for by its call's budget. Where a function returns
 * false, the call has its refusal. */
#ifndef SERVER_BODY_H
#define SERVER_BODY_H

#include "exchange.h"

/* Reads from the headers how the body will come. */
bool server_body_read_framing(server_exchange *exchange);
/* At the body's end: whether the strict reading of the connection agrees that a request ends here. */
bool server_body_check_end(server_exchange *exchange);
/* Judges a routed request by the length that it declares. No memory is set aside for a mere promise. */
bool server_body_admit(server_exchange *exchange);
/* Adds the bytes that exchange->received has just counted. */
bool server_body_append(server_exchange *exchange, const char *bytes, size_t size);
void server_body_free(server_exchange *exchange);

/* Whether a body of this size is within the limits. If not, it sets only the job's error, which names `what`.
 */
bool server_body_fits(server_exchange *exchange, uint64_t size, const char *what);

/* Whether receiving it costs more than a new connection would. */
bool server_body_is_large(const server_exchange *exchange);

#endif
