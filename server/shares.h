/* Whose turn it is. Each party, a token or an address, has a line of its own, and the next turn goes to the
 * party that has had the least of the workers' time. This is fair queuing, with a turn's cost measured as it
 * runs, since nothing tells it beforehand. The caller holds a lock, and gives the time in seconds. */
#ifndef SERVER_SHARES_H
#define SERVER_SHARES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

enum { SERVER_PARTY_SIZE = 64 };

/* A place in a line. Embed it in what waits. */
typedef struct server_turn {
    TAILQ_ENTRY(server_turn) links;
    struct server_party *party; /* NULL unless it waits */
} server_turn;

typedef struct server_party {
    TAILQ_ENTRY(server_party) links;
    char name[SERVER_PARTY_SIZE];
    TAILQ_HEAD(server_line, server_turn) line;
    size_t waiting, started;
    size_t running; /* those started that are not interrupted */
    double served;  /* seconds, on the scale of `level` */
} server_party;

/* A turn at work. Between its frames it may let another run on its thread, and is then that one's `beneath`. */
typedef struct server_service {
    server_party *party;
    const struct server_service *beneath;
} server_service;

typedef struct server_shares {
    TAILQ_HEAD(server_parties, server_party) present, absent; /* the absent are kept while they owe time */
    size_t present_count, absent_count, waiting;
    double level; /* what an equal share comes to; a newcomer starts here, and so saves nothing up by idling */
    double updated; /* the time up to which all is counted */
} server_shares;

void server_shares_open(server_shares *shares);
void server_shares_close(server_shares *shares);

/* Puts the turn at the end of that party's line. False if there is no memory. */
bool server_shares_join(server_shares *shares, server_turn *turn, const char *name, double now);
void server_shares_leave(server_shares *shares, server_turn *turn, double now);
/* Moves a waiting turn to that party's line, if it would come sooner there. */
void server_shares_hasten(server_shares *shares, server_turn *turn, const char *name, double now);

/* The next turn, which `service` then stands for. NULL if none waits, or if it has no claim to interrupt what
 * is `beneath` the service. */
server_turn *server_shares_start(server_shares *shares, server_service *service, double now);
void server_shares_stop(server_shares *shares, const server_service *service, double now);

/* How many turns that party has in its line. */
size_t server_shares_waiting(const server_shares *shares, const char *name);

/* The party that should give up a place to that one: it has the most, at least two more, and some are waiting.
 * Or NULL. */
server_party *server_shares_find_greedier(const server_shares *shares, const char *name);

#endif
