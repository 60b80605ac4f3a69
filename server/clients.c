#include "clients.h"

#include <math.h>
#include <netdb.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "base/job.h"
#include "tap.h"

static const double LEAST_RATE = 16 << 10; /* bytes a second, of a body or a reply */

/* A client that closes only its sending side, as netcat does, looks like one that has left. It still gets a
 * reply that is ready within this many seconds. */
static const double HANG_UP_GRACE = 0.25;

bool server_clients_open(server_clients *clients, size_t limit, double patience) {
    *clients = (server_clients){.limit = limit, .patience = patience, .hang_ups = epoll_create1(EPOLL_CLOEXEC)};
    return clients->hang_ups >= 0;
}

void server_clients_close(server_clients *clients) {
    close(clients->hang_ups);
}

/* libmicrohttpd then finds the socket dead, and closes it in its own time. */
static void drop(server_client *client) {
    shutdown(client->socket, SHUT_RDWR);
    client->gone = true;
}

static void time_out(server_client *client) {
    drop(client);
    client->timed_out = true;
}

static void make_room(server_clients *clients) {
    server_client *nearest = NULL;
    server_client *each;
    LIST_FOREACH(each, &clients->all, links) {
        if (!each->gone && each->deadline < (nearest ? nearest->deadline : INFINITY))
            nearest = each;
    }
    if (nearest)
        time_out(nearest);
}

server_client *server_client_add(server_clients *clients, int socket, const struct sockaddr *address) {
    if (clients->count >= clients->limit)
        make_room(clients);
    server_client *client = calloc(1, sizeof *client);
    if (!client || !server_tap_open(socket, &client->framing)) {
        free(client);
        return NULL;
    }
    client->socket = socket;
    client->hung_up = INFINITY;
    socklen_t size = address->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in);
    getnameinfo(address, size, client->address, sizeof client->address, NULL, 0, NI_NUMERICHOST);
    server_client_expect_request(clients, client);
    struct epoll_event watch = {.events = EPOLLRDHUP | EPOLLONESHOT, .data.ptr = client};
    epoll_ctl(clients->hang_ups, EPOLL_CTL_ADD, socket, &watch); /* without it, the deadlines still hold */
    LIST_INSERT_HEAD(&clients->all, client, links);
    clients->count++;
    return client;
}

void server_client_remove(server_clients *clients, server_client *client) {
    epoll_ctl(clients->hang_ups, EPOLL_CTL_DEL, client->socket, NULL);
    server_tap_close(client->socket);
    LIST_REMOVE(client, links);
    clients->count--;
    free(client);
}

void server_client_expect_request(const server_clients *clients, server_client *client) {
    client->deadline = fr_now() + clients->patience;
    client->replying = false;
}

void server_client_credit(const server_clients *clients, server_client *client, size_t bytes) {
    client->deadline = fmin(client->deadline + (double)bytes / LEAST_RATE, fr_now() + clients->patience);
}

void server_client_expect_nothing(server_client *client) {
    client->deadline = INFINITY;
    client->replying = false;
}

void server_client_expect_reading(const server_clients *clients, server_client *client, size_t bytes) {
    client->deadline = fr_now() + clients->patience + (double)bytes / LEAST_RATE;
    client->replying = true;
}

static void notice_hang_ups(server_clients *clients, double now) {
    struct epoll_event events[64];
    int count;
    while ((count = epoll_wait(clients->hang_ups, events, FR_COUNT(events), 0)) > 0)
        for (int i = 0; i < count; i++)
            ((server_client *)events[i].data.ptr)->hung_up = now;
}

void server_clients_sweep(server_clients *clients, double now) {
    notice_hang_ups(clients, now);
    server_client *each;
    LIST_FOREACH(each, &clients->all, links) {
        if (each->gone)
            continue;
        if (now > each->deadline)
            time_out(each);
        else if (now > each->hung_up + HANG_UP_GRACE && !each->replying)
            drop(each);
    }
}

void server_clients_abandon(server_clients *clients) {
    server_client *each;
    LIST_FOREACH(each, &clients->all, links) {
        time_out(each);
    }
}
