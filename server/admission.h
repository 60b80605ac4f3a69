/* What the headers alone decide. */
#ifndef SERVER_ADMISSION_H
#define SERVER_ADMISSION_H

#include "exchange.h"

/* Fills in the call's request, but for its body. True if it is to go on to the API; otherwise the call has its
 * response: a refusal, the answer to a preflight, or one of the server's own pages. */
bool server_admit(server_exchange *exchange, const char *method, const char *path);

#endif
