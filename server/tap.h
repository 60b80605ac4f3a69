/* Shows a connection's bytes to its server_framing before libmicrohttpd parses them. That library has no hook
 * for this, and what it hands on has lost the evidence: it rewrites the head in place and strips the chunks. So
 * the program defines recv(), and the dynamic linker binds the library to it. Where that fails, no request is
 * seen to be sound, and all are refused. A tap belongs to the thread that opened it. */
#ifndef SERVER_TAP_H
#define SERVER_TAP_H

#include "framing.h"

/* False if there is no memory. */
bool server_tap_open(int socket, server_framing *framing);
void server_tap_close(int socket);

#endif
