#include "work.h"

#include "coding.h"
#include "form.h"
#include "server.h"

enum { SMALL_REPLY = 256 << 10, MOST_WAITERS = 256 };

static bool client_is_gone(void *client) {
    return ((server_client *)client)->gone;
}

/* Copies a small body into one piece, and ends the memory that made it, which spares the network thread that
 * work. libmicrohttpd writes one piece together with its headers, so a server that is killed leaves either the
 * whole reply or none, which a proxy can retry. */
static void detach_small_reply(server_exchange *exchange) {
    api_call *call = exchange->call;
    io_buffer_list body = call->response.body;
    fr_job optional = call->context.job;
    char *copy = body.size && body.size <= SMALL_REPLY ? fr_alloc(&optional, body.size, 1) : NULL;
    if (!copy)
        return;
    io_cursor_copy(&(io_cursor){body.items, 0}, copy, body.size);
    api_reply_body(call, call->response.content_type, (io_bytes){copy, body.size});
    fr_arena_free(&call->context.arena);
    exchange->detached_reply = copy;
}

static void take_next_step(server_exchange *exchange);

/* From a worker or a waiter. */
static void end_step(server_exchange *exchange, api_step next) {
    exchange->next_step = next;
    if (next != API_STEP_NONE || exchange->has_waiter)
        exchange->then = take_next_step;
    if (next == API_STEP_NONE && !exchange->call->response.more)
        detach_small_reply(exchange);
    server_queue_hand_back(&exchange->server->queue, exchange);
}

static void *wait_for_store(void *waiting) {
    server_exchange *exchange = waiting;
    end_step(exchange, api_call_wait(exchange->call));
    return NULL;
}

static void work_after_waiting(fr_task *task) {
    server_exchange *exchange = (server_exchange *)task;
    exchange->queue_seconds = fr_now() - exchange->queued;
    end_step(exchange, api_call_work(exchange->call));
}

/* On the network thread. Each call that waits has its own thread, so that none waits behind another's transfer.
 * Their connections never give way to new ones, so they may have only a part of them. */
static void take_next_step(server_exchange *exchange) {
    server_state *server = exchange->server;
    if (exchange->has_waiter) {
        pthread_join(exchange->waiter, NULL);
        exchange->has_waiter = false;
        server->waiters--;
    }
    if (exchange->next_step == API_STEP_WAIT) {
        exchange->has_waiter = true;
        if (server->waiters < FR_MIN(MOST_WAITERS, server->clients.limit / 4 + 1) &&
            pthread_create(&exchange->waiter, NULL, wait_for_store, exchange) == 0) {
            server->waiters++;
            return;
        }
        exchange->has_waiter = false;
        exchange->next_step = api_call_skip_wait(exchange->call);
    }
    if (exchange->next_step == API_STEP_WORK)
        server_queue_submit(&server->queue, exchange, work_after_waiting);
    else
        server_resume(exchange);
}

void server_work(fr_task *task) {
    server_exchange *exchange = (server_exchange *)task;
    api_call *call = exchange->call;
    fr_job *job = &call->context.job;
    exchange->queue_seconds = fr_now() - exchange->queued;
    job->deadline = exchange->queued + exchange->server->settings->timeout;
    job->cancelled = client_is_gone;
    job->user = exchange->client;

    bool is_form = exchange->form_type && call->request.body.size;
    api_step next = API_STEP_NONE;
    if (fr_job_check(job) && server_coding_decode(exchange) &&
        (!is_form || server_form_split(&call->context, exchange->form_type, &call->request)))
        next = api_call_work(call);
    else
        api_reply_problem(call);
    end_step(exchange, next);
}

void server_work_on(fr_task *task) {
    server_exchange *exchange = (server_exchange *)task;
    exchange->call->context.job.deadline = fr_now() + exchange->server->settings->timeout;
    api_call_proceed(exchange->call);
    server_queue_hand_back(&exchange->server->queue, exchange);
}
