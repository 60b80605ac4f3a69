#include "request.h"

#include <inttypes.h>
#include <stdlib.h>

#include "admission.h"
#include "body.h"
#include "caching.h"
#include "printable.h"
#include "reply.h"
#include "server.h"

enum { STATUS_CLIENT_LEFT = 499 }; /* nginx's number, which log tools know */

static void name_exchange(server_exchange *exchange) {
    const char *given = server_header(exchange, "X-Request-Id");
    if (given && *given)
        server_printable(exchange->id, sizeof exchange->id, given);
    else
        snprintf(exchange->id, sizeof exchange->id, "%016" PRIx64, exchange->server->next_id++);
}

static server_client *client_of(struct MHD_Connection *connection) {
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

void *server_on_target(void *server, const char *target, struct MHD_Connection *connection) {
    server_client *client = client_of(connection);
    if (client && target)
        client->signature =
            api_judge_signature(&((server_state *)server)->settings->url_keys, server_target_path(target));
    return NULL;
}

static server_exchange *begin(server_state *server, struct MHD_Connection *connection, const char *method,
                              const char *path) {
    server_client *client = client_of(connection);
    server_exchange *exchange = client ? malloc(sizeof *exchange) : NULL;
    api_call *call = exchange ? api_call_create(server->service) : NULL;
    if (!call) {
        free(exchange);
        return NULL;
    }
    *exchange = (server_exchange){
        .server = server, .client = client, .connection = connection, .call = call, .started = fr_now()};
    name_exchange(exchange);
    memcpy(exchange->address, client->address, sizeof exchange->address);
    server_printable(exchange->method, sizeof exchange->method, method);
    server_printable(exchange->path, sizeof exchange->path, path);
    server_client_expect_request(&server->clients, client);
    client->requests++;
    server->exchanges++;
    return exchange;
}

static enum MHD_Result reply(server_exchange *exchange) {
    server_release_followers(exchange);
    server_add_cache_control(exchange);
    if (exchange->client->gone || !server_reply(exchange))
        return MHD_NO;
    exchange->phase = SERVER_REPLYING;
    server_client_expect_reading(&exchange->server->clients, exchange->client,
                                 exchange->call->response.body.size);
    return MHD_YES;
}

/* A reply to the headers alone closes the connection, so a request with no body is answered at its end. */
static enum MHD_Result take_headers(server_exchange *exchange, const char *method, const char *path) {
    if (server_admit(exchange, method, path))
        return MHD_YES;
    exchange->phase = SERVER_DECIDED;
    return exchange->declared || exchange->chunked || exchange->misframed ? reply(exchange) : MHD_YES;
}

/* No reply can be sent in the middle of a body. What follows a refusal buys the client no more time. */
static void take_bytes(server_exchange *exchange, const char *bytes, size_t size) {
    exchange->received += size;
    if (exchange->phase != SERVER_RECEIVING)
        return;
    server_client_credit(&exchange->server->clients, exchange->client, size);
    if (!server_body_append(exchange, bytes, size)) {
        server_body_free(exchange);
        exchange->phase = SERVER_DECIDED;
    }
}

static enum MHD_Result take_end(server_exchange *exchange) {
    server_queue *queue = &exchange->server->queue;
    api_call *call = exchange->call;
    exchange->body_ended = true;
    if (!server_body_check_end(exchange) || exchange->phase == SERVER_DECIDED)
        return reply(exchange);
    call->request.body = (io_bytes){exchange->body.data ? exchange->body.data : "", exchange->body.size};
    server_client_expect_nothing(exchange->client);
    if (call->route->light) {
        api_call_run(call);
        return reply(exchange);
    }
    if (server_follow_or_queue(exchange))
        return MHD_YES;
    server_body_free(exchange);
    return server_queue_pace(queue, exchange) ? MHD_YES : reply(exchange);
}

enum MHD_Result server_on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes, size_t *size,
                                  void **exchange) {
    (void)version;
    if (!*exchange) {
        path = server_target_path(path);
        *exchange = begin(server, connection, method, path);
        return *exchange ? take_headers(*exchange, method, path) : MHD_NO;
    }
    if (!*size)
        return take_end(*exchange);
    take_bytes(*exchange, bytes, *size);
    *size = 0;
    return MHD_YES;
}

static void record(server_exchange *exchange, enum MHD_RequestTerminationCode reason) {
    const api_response *response = &exchange->call->response;
    int status = response->status;
    if (exchange->phase == SERVER_REPLYING && reason == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        exchange->sent = strcmp(exchange->method, MHD_HTTP_METHOD_HEAD) == 0 || status == MHD_HTTP_NOT_MODIFIED
                             ? 0
                             : exchange->streamed ?: response->body.size;
    else if (exchange->client->timed_out || reason == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED)
        status = MHD_HTTP_REQUEST_TIMEOUT;
    else
        status = STATUS_CLIENT_LEFT;
    double seconds = fr_now() - exchange->started;
    server_metrics_record(&exchange->server->metrics, exchange, status, seconds);
    server_log_request(&exchange->server->log, exchange, status, seconds);
}

/* Its response outlasts it while others send it. */
static void free_if_unused(server_exchange *exchange) {
    if (exchange->connection || exchange->borrowers)
        return;
    fr_free(exchange->detached_reply);
    api_call_destroy(exchange->call);
    free(exchange->own_reply);
    free(exchange);
}

void server_on_request_end(void *server, struct MHD_Connection *connection, void **exchange,
                           enum MHD_RequestTerminationCode reason) {
    (void)connection;
    server_state *state = server;
    server_exchange *ended = *exchange;
    if (!ended)
        return;
    *exchange = NULL;
    server_release_followers(ended);
    record(ended, reason);
    server_client_expect_request(&state->clients, ended->client);
    if (ended->phase == SERVER_REPLYING && (!ended->body_ended || ended->misframed))
        server_linger_add(&state->linger, ended->client->socket, ended->client->deadline);
    server_body_free(ended);
    if (ended->lender) {
        ended->lender->borrowers--;
        free_if_unused(ended->lender);
    }
    ended->connection = NULL;
    free_if_unused(ended);
    state->exchanges--;
}
