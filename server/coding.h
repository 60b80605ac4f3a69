/* A body that comes compressed, by Content-Encoding (RFC 9110, 8.4). */
#ifndef SERVER_CODING_H
#define SERVER_CODING_H

#include "exchange.h"

/* Reads the header. False, with a 415 as the call's response, for a coding that is not read. */
bool server_coding_admit(server_exchange *exchange);
/* For a worker: replaces the request's body with what it holds, within the limits of a plain one. False with
 * the job's error set. */
bool server_coding_decode(server_exchange *exchange);

#endif
