/* The bounded way from the network thread to the workers and back. An exchange's connection is suspended on the
 * way in, and resumed once its call has a response. */
#ifndef SERVER_QUEUE_H
#define SERVER_QUEUE_H

#include <stdatomic.h>

#include "exchange.h"

typedef struct server_queue {
    fr_pool *pool;
    size_t count, capacity; /* of the requests that wait for a worker or have one */
    int ready;              /* readable when `finished` has something */
    _Atomic(server_exchange *) finished;
    STAILQ_HEAD(, server_exchange) held; /* refusals that wait their turn */
    size_t refusals;                     /* let go in this tick */
} server_queue;

/* `length` requests may wait beside those that the workers have. */
bool server_queue_open(server_queue *queue, fr_pool *pool, size_t length);
/* After the pool's workers have ended. */
void server_queue_close(server_queue *queue);

/* Refuses the exchange with a 503 if there is none. */
bool server_queue_has_room(const server_queue *queue, server_exchange *exchange);
/* Has a worker call `work`, which ends with server_queue_hand_back. */
void server_queue_submit(server_queue *queue, server_exchange *exchange, void (*work)(fr_task *task));
void server_queue_hand_back(server_queue *queue, server_exchange *exchange);
/* Resumes the exchanges that were handed back. */
void server_queue_collect(server_queue *queue);

/* Lets a few refusals go at once, but holds a flood of them for a moment: clients that ignore Retry-After would
 * otherwise take the CPUs from the work with their retries. True if the exchange is now suspended. */
bool server_queue_pace(server_queue *queue, server_exchange *exchange);
/* Resumes the refusals whose turn it is. To be called at each tick, ten times a second. */
void server_queue_release(server_queue *queue, double now);

#endif
