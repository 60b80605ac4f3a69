/* Identical previews that are asked for at the same time are drawn once. The first request leads, and goes
 * through the queue. The others follow: they wait with no place in the queue and no worker, and send its
 * response. */
#ifndef SERVER_FOLLOWERS_H
#define SERVER_FOLLOWERS_H

#include "exchange.h"

/* Zeroed, it is empty. */
typedef struct server_followers {
    LIST_HEAD(, server_exchange) leaders;
    size_t waiting;
    uint64_t answered;
} server_followers;

/* Suspends the exchange until it has a response: as a follower, or in the queue. False, with a 503 as its
 * response, if there is no room for it. */
bool server_follow_or_queue(server_exchange *exchange);

/* For an exchange whose response is final: passes it on to any followers, who then count among its `borrowers`.
 * If it failed for reasons of its own, such as a client that left, one of them leads instead. */
void server_release_followers(server_exchange *leader);

#endif
