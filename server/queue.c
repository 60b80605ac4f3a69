#include "queue.h"

#include "errors.h"

#include <sys/eventfd.h>
#include <unistd.h>

enum { REFUSALS_A_TICK = 32 };
static const double LONGEST_HOLD = 1.5; /* seconds */

bool server_queue_open(server_queue *queue, fr_pool *pool, size_t length) {
    *queue = (server_queue){.pool = pool,
                            .capacity = length + (size_t)fr_pool_threads(pool),
                            .ready = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    STAILQ_INIT(&queue->held);
    return queue->ready >= 0;
}

void server_queue_close(server_queue *queue) {
    close(queue->ready);
}

bool server_queue_has_room(const server_queue *queue, server_exchange *exchange) {
    return queue->count < queue->capacity ||
           server_refuse(
               exchange, API_OVERLOADED,
               "every worker is busy and the queue of %zu is full; try again shortly, add a replica, or "
               "raise --queue",
               queue->capacity - (size_t)fr_pool_threads(queue->pool));
}

static void suspend(server_exchange *exchange) {
    exchange->phase = SERVER_SUSPENDED;
    exchange->queued = fr_now();
    MHD_suspend_connection(exchange->connection);
}

static void resume(server_exchange *exchange) {
    exchange->phase = SERVER_DECIDED;
    MHD_resume_connection(exchange->connection);
}

void server_queue_submit(server_queue *queue, server_exchange *exchange, void (*work)(fr_task *task)) {
    suspend(exchange);
    queue->count++;
    exchange->task.run = work;
    fr_pool_submit(queue->pool, &exchange->task);
}

void server_queue_hand_back(server_queue *queue, server_exchange *exchange) {
    exchange->next_finished = queue->finished;
    while (!atomic_compare_exchange_weak(&queue->finished, &exchange->next_finished, exchange))
        continue;
    eventfd_write(queue->ready, 1);
}

void server_queue_collect(server_queue *queue) {
    eventfd_t ignored;
    eventfd_read(queue->ready, &ignored);
    for (server_exchange *each = atomic_exchange(&queue->finished, NULL); each; each = each->next_finished) {
        queue->count--;
        resume(each);
    }
}

bool server_queue_pace(server_queue *queue, server_exchange *exchange) {
    if (queue->refusals < REFUSALS_A_TICK) {
        queue->refusals++;
        return false;
    }
    suspend(exchange);
    STAILQ_INSERT_TAIL(&queue->held, exchange, next_held);
    return true;
}

void server_queue_release(server_queue *queue, double now) {
    queue->refusals = 0;
    for (server_exchange *oldest; (oldest = STAILQ_FIRST(&queue->held)); queue->refusals++) {
        if (queue->refusals >= REFUSALS_A_TICK && now < oldest->queued + LONGEST_HOLD)
            return;
        STAILQ_REMOVE_HEAD(&queue->held, next_held);
        resume(oldest);
    }
}
