/* A request's way through libmicrohttpd's callbacks: admission, its body, the queue, the reply and the record.
 * The first argument of each is the server_state. */
#ifndef SERVER_REQUEST_H
#define SERVER_REQUEST_H

#include <microhttpd.h>

/* Called first, with the target as it was sent: the bytes that a signature covers. */
void *server_on_target(void *server, const char *target, struct MHD_Connection *connection);

/* Called with the headers, with each piece of the body, at the body's end, and after a resumption. */
enum MHD_Result server_on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes, size_t *size,
                                  void **exchange);

void server_on_request_end(void *server, struct MHD_Connection *connection, void **exchange,
                           enum MHD_RequestTerminationCode reason);

#endif
