/* The bounded way from the network thread to the workers and back. An exchange's connection is suspended on the
 * way in, and resumed once its call has a response. server_shares decides the order. */
#ifndef SERVER_QUEUE_H
#define SERVER_QUEUE_H

#include <pthread.h>
#include <stdatomic.h>

#include "exchange.h"

typedef struct server_queue {
    fr_task call; /* first; all that the pool sees of the queue, and the worker that runs it picks the turn */
    fr_pool *pool;
    pthread_mutex_t lock; /* for the next three */
    server_shares shares;
    size_t newcomers; /* waiting for their first turn */
    bool calling;     /* `call` waits in the pool */

    size_t count, capacity; /* of the requests that wait for a worker or have one */
    size_t continuing;      /* of those, the ones that came back for another turn, as streams do */
    int ready;              /* an eventfd that counts the times that `finished` has stopped being empty */
    _Atomic(server_exchange *) finished;
    STAILQ_HEAD(, server_exchange) held; /* refusals that wait their turn */
    size_t refusals;                     /* let go in this tick */
} server_queue;

/* `length` requests may wait beside those that the workers have. */
bool server_queue_open(server_queue *queue, fr_pool *pool, size_t length);
/* After the pool's workers have ended. */
void server_queue_close(server_queue *queue);

/* Whether there is a free place, or one that a greedier party would lose. If not, the exchange has its 503. */
bool server_queue_has_room(server_queue *queue, server_exchange *exchange);
/* Has a worker call `work`, which ends with server_queue_hand_back, when the turn of the exchange's party
 * comes. An exchange that is handed back may be submitted again, and is then sure of its place. */
void server_queue_submit(server_queue *queue, server_exchange *exchange, void (*work)(fr_task *task));
void server_queue_hand_back(server_queue *queue, server_exchange *exchange);
/* Resumes the exchanges that were handed back, or calls their `then`. */
void server_queue_collect(server_queue *queue);
/* How many wait for a worker. */
size_t server_queue_length(server_queue *queue);
/* For a party that waits for the same result: lets the exchange wait in its line, if that is shorter. */
void server_queue_hasten(server_queue *queue, server_exchange *exchange, const char *party);

/* For an exchange that waits outside the queue. Suspending it twice does no harm. */
void server_suspend(server_exchange *exchange);
void server_resume(server_exchange *exchange);

/* Lets a few refusals go at once, but holds a flood of them for a moment: clients that ignore Retry-After would
 * otherwise take the CPUs from the work with their retries. True if the exchange is now suspended. */
bool server_queue_pace(server_queue *queue, server_exchange *exchange);
/* Resumes the refusals whose turn it is. To be called at each tick, ten times a second. */
void server_queue_release(server_queue *queue, double now);
/* Ends those that have not had a turn and whose client is gone, or that have waited for `timeout`. Likewise. */
void server_queue_sweep(server_queue *queue, double timeout, double now);

#endif
