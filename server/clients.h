/* The open connections, and an end to those that are slow, idle, gone or too many. libmicrohttpd's own timeout
 * is not enough: any byte restarts it, and it does not watch a suspended connection. */
#ifndef SERVER_CLIENTS_H
#define SERVER_CLIENTS_H

#include <netinet/in.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "framing.h"
#include "signature.h"

typedef struct server_client {
    LIST_ENTRY(server_client) links;
    int socket;
    char address[INET6_ADDRSTRLEN];
    double deadline;   /* for what is expected of the client now; infinite while it waits for the server */
    double hung_up;    /* when it was seen to close its side; infinite until then */
    bool replying;     /* a client that has only closed its side may still be reading */
    bool timed_out;    /* the server has shut the socket */
    atomic_bool gone;  /* nobody waits for the work on its request; any thread may read this */
    uint64_t requests; /* begun */
    server_framing framing;
    api_signature signature; /* of the latest request's target */
} server_client;

typedef struct server_clients {
    LIST_HEAD(, server_client) all;
    size_t count, limit;
    double patience; /* seconds that a client may keep the server waiting */
    int hang_ups;    /* an epoll set */
} server_clients;

bool server_clients_open(server_clients *clients, size_t limit, double patience);
void server_clients_close(server_clients *clients);

/* Past the limit, this drops the client that is nearest to its deadline. NULL if there is no memory. */
server_client *server_client_add(server_clients *clients, int socket, const struct sockaddr *address);
void server_client_remove(server_clients *clients, server_client *client);

/* What the server waits for: the start of a request or of its body, */
void server_client_expect_request(const server_clients *clients, server_client *client);
/* the rest of a body, for which these bytes buy time at the least rate, */
void server_client_credit(const server_clients *clients, server_client *client, size_t bytes);
/* nothing, */
void server_client_expect_nothing(server_client *client);
/* or that a reply is read. */
void server_client_expect_reading(const server_clients *clients, server_client *client, size_t bytes);

/* Drops the clients that are late or gone. To be called several times a second. */
void server_clients_sweep(server_clients *clients, double now);
/* Drops them all, and cancels their work. */
void server_clients_abandon(server_clients *clients);

#endif
