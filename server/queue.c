#include "queue.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include "base/mutex.h"
#include "body.h"
#include "clients.h"
#include "errors.h"

enum { REFUSALS_A_TICK = 32 };
static const double LONGEST_HOLD = 1.5; /* seconds */

static server_exchange *exchange_of(server_turn *turn) {
    return (server_exchange *)((char *)turn - offsetof(server_exchange, turn));
}

/* The worker is woken without the lock, which is the first thing that it will ask for. */
static void unlock_and_call_worker(server_queue *queue) {
    bool calls = !queue->calling && queue->shares.waiting;
    queue->calling |= calls;
    pthread_mutex_unlock(&queue->lock);
    if (calls)
        fr_pool_submit(queue->pool, &queue->call);
}

/* A free worker takes one turn. One that is between the frames of a batch takes all that have a claim. */
static void take_turns(fr_task *call) {
    static _Thread_local const server_service *current;
    server_queue *queue = (server_queue *)call;
    server_service service = {.beneath = current};
    pthread_mutex_lock(&queue->lock);
    queue->calling = false;
    for (size_t left = current ? queue->shares.waiting : 1; left > 0; left--) {
        server_turn *turn = server_shares_start(&queue->shares, &service, fr_now());
        if (!turn)
            break;
        server_exchange *exchange = exchange_of(turn);
        queue->newcomers -= !exchange->had_turn;
        exchange->had_turn = true;
        unlock_and_call_worker(queue);
        current = &service;
        exchange->task.run(&exchange->task);
        current = service.beneath;
        pthread_mutex_lock(&queue->lock);
        server_shares_stop(&queue->shares, &service, fr_now());
    }
    unlock_and_call_worker(queue);
}

bool server_queue_open(server_queue *queue, fr_pool *pool, size_t length) {
    *queue = (server_queue){.call.run = take_turns,
                            .pool = pool,
                            .lock = FR_BRIEF_MUTEX,
                            .capacity = length + (size_t)fr_pool_threads(pool),
                            .ready = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    server_shares_open(&queue->shares);
    STAILQ_INIT(&queue->held);
    return queue->ready >= 0;
}

void server_queue_close(server_queue *queue) {
    server_shares_close(&queue->shares);
    close(queue->ready);
}

void server_suspend(server_exchange *exchange) {
    if (exchange->phase == SERVER_SUSPENDED)
        return;
    exchange->phase = SERVER_SUSPENDED;
    exchange->queued = fr_now();
    MHD_suspend_connection(exchange->connection);
}

void server_resume(server_exchange *exchange) {
    exchange->phase = SERVER_DECIDED;
    MHD_resume_connection(exchange->connection);
}

/* With the lock: the exchange that would lose its place to a newcomer, or NULL. */
static server_exchange *find_loser(const server_queue *queue, const server_exchange *newcomer) {
    const server_party *greedier = server_shares_find_greedier(&queue->shares, newcomer->party);
    server_turn *turn = greedier ? TAILQ_LAST(&greedier->line, server_line) : NULL;
    while (turn && exchange_of(turn)->had_turn)
        turn = TAILQ_PREV(turn, server_line, links);
    return turn ? exchange_of(turn) : NULL;
}

static bool refuse_for_room(const server_queue *queue, server_exchange *exchange) {
    return server_refuse(exchange, API_OVERLOADED,
                         "every worker is busy and the queue of %zu is full; try again shortly, add a replica, "
                         "or raise --queue",
                         queue->capacity - (size_t)fr_pool_threads(queue->pool));
}

/* With the lock. A stream cannot lose its place, so whoever it would have had to yield to gets one beyond the
 * capacity. That is a party with fewer places than a greedy one. But streams may also fill the queue with none
 * being greedy, as each has a party of its own or has just ended a turn, and is in no line. Then it is a party
 * with nothing waiting. */
static bool is_crowded_out(const server_queue *queue, const char *party) {
    return server_shares_find_greedier(&queue->shares, party) ||
           (queue->continuing >= FR_MAX(queue->capacity, 2) && !server_shares_waiting(&queue->shares, party));
}

bool server_queue_has_room(server_queue *queue, server_exchange *exchange) {
    if (queue->count < queue->capacity)
        return true;
    pthread_mutex_lock(&queue->lock);
    bool can_take = find_loser(queue, exchange) ||
                    (queue->newcomers < queue->capacity / 2 && is_crowded_out(queue, exchange->party));
    pthread_mutex_unlock(&queue->lock);
    return can_take || refuse_for_room(queue, exchange);
}

/* With the lock, for one that has had no turn. */
static void remove_waiting(server_queue *queue, server_exchange *exchange) {
    double now = fr_now();
    server_shares_leave(&queue->shares, &exchange->turn, now);
    queue->count--;
    queue->newcomers--;
    exchange->queue_seconds = now - exchange->queued;
    server_body_free(exchange);
}

void server_queue_submit(server_queue *queue, server_exchange *exchange, void (*work)(fr_task *task)) {
    server_suspend(exchange);
    exchange->task.run = work;
    pthread_mutex_lock(&queue->lock);
    server_exchange *loser =
        queue->count < queue->capacity || exchange->had_turn ? NULL : find_loser(queue, exchange);
    if (loser)
        remove_waiting(queue, loser);
    queue->count++;
    exchange->continues = exchange->had_turn;
    queue->continuing += exchange->continues;
    bool joined = server_shares_join(&queue->shares, &exchange->turn, exchange->party, fr_now());
    queue->newcomers += joined && !exchange->had_turn;
    unlock_and_call_worker(queue);
    if (loser) {
        refuse_for_room(queue, loser);
        if (!server_queue_pace(queue, loser))
            server_resume(loser);
    }
    if (!joined) {
        api_refuse(exchange->call, FR_OUT_OF_MEMORY, "the system has no memory to queue the request");
        server_queue_hand_back(queue, exchange);
    }
}

size_t server_queue_length(server_queue *queue) {
    pthread_mutex_lock(&queue->lock);
    size_t waiting = queue->shares.waiting;
    pthread_mutex_unlock(&queue->lock);
    return waiting;
}

void server_queue_hasten(server_queue *queue, server_exchange *exchange, const char *party) {
    pthread_mutex_lock(&queue->lock);
    if (exchange->turn.party)
        server_shares_hasten(&queue->shares, &exchange->turn, party, fr_now());
    pthread_mutex_unlock(&queue->lock);
}

void server_queue_hand_back(server_queue *queue, server_exchange *exchange) {
    server_exchange *earlier = queue->finished;
    do
        exchange->next_finished = earlier;
    while (!atomic_compare_exchange_weak(&queue->finished, &earlier, exchange));
    if (!earlier)
        eventfd_write(queue->ready, 1);
}

void server_queue_collect(server_queue *queue) {
    for (server_exchange *each = atomic_exchange(&queue->finished, NULL), *next; each; each = next) {
        void (*then)(server_exchange *) = each->then ? each->then : server_resume;
        next = each->next_finished;
        each->then = NULL;
        queue->continuing -= each->continues;
        each->continues = false;
        if (!each->has_waiter)
            queue->count--;
        then(each);
    }
}

bool server_queue_pace(server_queue *queue, server_exchange *exchange) {
    if (queue->refusals < REFUSALS_A_TICK) {
        queue->refusals++;
        return false;
    }
    server_suspend(exchange);
    STAILQ_INSERT_TAIL(&queue->held, exchange, next_held);
    return true;
}

void server_queue_release(server_queue *queue, double now) {
    queue->refusals = 0;
    for (server_exchange *oldest; (oldest = STAILQ_FIRST(&queue->held)); queue->refusals++) {
        if (queue->refusals >= REFUSALS_A_TICK && now < oldest->queued + LONGEST_HOLD)
            return;
        STAILQ_REMOVE_HEAD(&queue->held, next_held);
        server_resume(oldest);
    }
}

void server_queue_sweep(server_queue *queue, double timeout, double now) {
    pthread_mutex_lock(&queue->lock);
    for (server_party *party = TAILQ_FIRST(&queue->shares.present), *next_party; party; party = next_party) {
        next_party = TAILQ_NEXT(party, links); /* a party goes with its last turn */
        for (server_turn *turn = TAILQ_FIRST(&party->line), *next; turn; turn = next) {
            next = TAILQ_NEXT(turn, links);
            server_exchange *exchange = exchange_of(turn);
            if (exchange->had_turn || (!exchange->client->gone && now < exchange->queued + timeout))
                continue;
            remove_waiting(queue, exchange);
            api_refuse(exchange->call, FR_DEADLINE_EXCEEDED,
                       "the request was still in the queue at its deadline; try again, add a replica, or raise "
                       "--timeout");
            server_resume(exchange);
        }
    }
    pthread_mutex_unlock(&queue->lock);
}
