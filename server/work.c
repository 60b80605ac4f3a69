#include "work.h"

#include <stdlib.h>

#include "coding.h"
#include "form.h"
#include "server.h"

enum { SMALL_REPLY = 256 << 10 };

static bool client_is_gone(void *client) {
    return ((server_client *)client)->gone;
}

/* Copies a small body into one piece, and ends the memory that made it, which spares the network thread that
 * work. libmicrohttpd writes one piece together with its headers, so a server that is killed leaves either the
 * whole reply or none, which a proxy can retry. */
static void detach_small_reply(server_exchange *exchange) {
    io_buffer_list body = exchange->call->response.body;
    exchange->reply_memory = body.size && body.size <= SMALL_REPLY ? malloc(body.size) : NULL;
    if (!exchange->reply_memory)
        return;
    io_cursor_copy(&(io_cursor){body.items, 0}, exchange->reply_memory, body.size);
    api_reply_body(exchange->call, exchange->call->response.content_type,
                   (io_bytes){exchange->reply_memory, body.size});
    fr_arena_free(&exchange->call->context.arena);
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
    if (fr_job_check(job) && server_coding_decode(exchange) &&
        (!is_form || server_form_split(&call->context, exchange->form_type, &call->request)))
        api_call_run(call);
    else
        api_reply_problem(call);
    if (!call->response.more)
        detach_small_reply(exchange);
    server_queue_hand_back(&exchange->server->queue, exchange);
}

void server_work_on(fr_task *task) {
    server_exchange *exchange = (server_exchange *)task;
    exchange->call->context.job.deadline = fr_now() + exchange->server->settings->timeout;
    api_call_proceed(exchange->call);
    server_queue_hand_back(&exchange->server->queue, exchange);
}
