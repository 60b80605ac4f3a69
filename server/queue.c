#include "queue.h"

#include <sys/eventfd.h>
#include <unistd.h>

enum { PROMPT_REFUSALS = 16 }; /* between two releases */
static const double HOLD_SECONDS = 0.5;

bool server_queue_open(server_queue *queue, fr_pool *pool, size_t length) {
    *queue = (server_queue){.pool = pool,
                            .capacity = length + (size_t)fr_pool_threads(pool),
                            .ready = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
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
    exchange->next = queue->finished;
    while (!atomic_compare_exchange_weak(&queue->finished, &exchange->next, exchange))
        continue;
    eventfd_write(queue->ready, 1);
}

void server_queue_collect(server_queue *queue) {
    eventfd_t ignored;
    eventfd_read(queue->ready, &ignored);
    for (server_exchange *each = atomic_exchange(&queue->finished, NULL); each; each = each->next) {
        queue->count--;
        resume(each);
    }
}

bool server_queue_pace(server_queue *queue, server_exchange *exchange) {
    if (++queue->recent_refusals <= PROMPT_REFUSALS)
        return false;
    suspend(exchange);
    exchange->next = queue->held;
    queue->held = exchange;
    return true;
}

void server_queue_release(server_queue *queue, double now) {
    queue->recent_refusals = 0;
    server_exchange **link = &queue->held; /* the newest comes first */
    while (*link && now < (*link)->queued + HOLD_SECONDS)
        link = &(*link)->next;
    for (; *link; *link = (*link)->next)
        resume(*link);
}
