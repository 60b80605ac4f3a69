/* The listening socket, those that it accepts, and a probe of another process's. */
#ifndef SERVER_SOCKETS_H
#define SERVER_SOCKETS_H

#include <sys/socket.h>

#include "frusta/base.h"

enum { SERVER_URL_SIZE = 320 };

/* A listening socket and its URL, with the port that it got; or -1 with the job's error set. */
int server_listen(fr_job *job, const char *host, unsigned port, char url[SERVER_URL_SIZE]);

/* Lets replies to a client on this machine, such as a proxy, leave as fast as it reads them. */
void server_tune_socket(int socket, const struct sockaddr *client);

/* Whether the server that listens there answers /healthz with a 200 within a few seconds. */
bool server_probe(fr_job *job, const char *host, unsigned port);

#endif
