#include "reply.h"

#include <stdio.h>
#include <stdlib.h>

#include "cors.h"
#include "printable.h"
#include "server.h"
#include "stream.h"

enum {
    MAX_LISTED_PIECES = 512, /* libmicrohttpd copies their list into the connection's own small memory */
    LEAST_COPY_BLOCK = 256 << 10,
    MOST_COPY_BLOCK = 1 << 20,
    WARNING_BYTES = 2400 /* of all Frusta-Warning headers: proxies allow as little as 4K for a reply's head */
};

typedef struct reading {
    io_cursor at;
    size_t size;
} reading;

/* The blocks are asked for in order. */
static ssize_t copy_buffers(void *user, uint64_t position, char *block, size_t room) {
    reading *body = user;
    size_t size = FR_MIN(room, body->size - position);
    io_cursor_copy(&body->at, block, size);
    return (ssize_t)size;
}

/* Each block wakes the client, so a long body has larger ones. They are outside the budget, and so stay small
 * beside the body. */
static struct MHD_Response *from_many_buffers(const api_response *response) {
    size_t block = FR_MIN(FR_MAX(response->body.size / 256, LEAST_COPY_BLOCK), MOST_COPY_BLOCK);
    reading *start = malloc(sizeof *start);
    if (!start)
        return NULL;
    *start = (reading){{response->body.items, 0}, response->body.size};
    struct MHD_Response *reply =
        MHD_create_response_from_callback(response->body.size, block, copy_buffers, start, free);
    if (!reply)
        free(start);
    return reply;
}

/* A 304 has the Content-Length of the 200 or none (RFC 9110, 8.6), and a picture that was not drawn has no
 * length. Before 1.0, libmicrohttpd leaves it out only for a stream that ends with the connection: a chunked
 * one would keep Python's http.client waiting. It never asks for the body. */
static struct MHD_Response *of_unknown_length(void) {
#if MHD_VERSION >= 0x01000000
    return MHD_create_response_empty(MHD_RF_HEAD_ONLY_RESPONSE);
#else
    struct MHD_Response *reply =
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 1, copy_buffers, NULL, NULL);
    if (reply)
        MHD_set_response_options(reply, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    return reply;
#endif
}

static struct MHD_Response *from_buffers(const api_response *response) {
    if (response->status == MHD_HTTP_NOT_MODIFIED && !response->body.size)
        return of_unknown_length();
    if (response->body.count > MAX_LISTED_PIECES)
        return from_many_buffers(response);
    struct MHD_IoVec list[MAX_LISTED_PIECES];
    for (size_t i = 0; i < response->body.count; i++)
        list[i] = (struct MHD_IoVec){response->body.items[i].data, response->body.items[i].size};
    return MHD_create_response_from_iovec(response->body.count ? list : NULL, (unsigned)response->body.count,
                                          NULL, NULL);
}

static struct MHD_Response *create_reply(server_exchange *exchange) {
    const api_response *response = &exchange->call->response;
    if (!response->more)
        return from_buffers(response);
    return strcmp(exchange->method, MHD_HTTP_METHOD_HEAD) == 0 ? of_unknown_length()
                                                               : server_stream_create(exchange);
}

static void add_timing(const server_exchange *exchange, struct MHD_Response *reply) {
    const double *seconds = exchange->call->response.seconds;
    char text[160];
    snprintf(text, sizeof text, "queue;dur=%s, parse;dur=%s, render;dur=%s, encode;dur=%s",
             server_print_milliseconds(exchange->queue_seconds).text,
             server_print_milliseconds(seconds[API_STAGE_PARSE]).text,
             server_print_milliseconds(seconds[API_STAGE_RENDER]).text,
             server_print_milliseconds(seconds[API_STAGE_ENCODE]).text);
    MHD_add_response_header(reply, "Server-Timing", text);
}

static void add_warnings(const io_warnings *warnings, struct MHD_Response *reply) {
    char text[3 * IO_WARNING_SIZE];
    size_t total = 0;
    for (size_t i = 0; i < warnings->count && total <= WARNING_BYTES; i++) {
        total += server_printable(text, sizeof text, warnings->texts[i]);
        if (total > WARNING_BYTES)
            snprintf(text, sizeof text, "and %zu more", warnings->count - i);
        MHD_add_response_header(reply, "Frusta-Warning", text);
    }
}

bool server_reply(server_exchange *exchange) {
    const api_response *response = &exchange->call->response;
    struct MHD_Response *reply = create_reply(exchange);
    if (!reply)
        return false;
    if (response->content_type)
        MHD_add_response_header(reply, MHD_HTTP_HEADER_CONTENT_TYPE, response->content_type);
    MHD_add_response_header(reply, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(reply, "X-Request-Id", exchange->id);
    for (size_t i = 0; i < response->header_count; i++)
        MHD_add_response_header(reply, response->headers[i].name, response->headers[i].value);
    if (response->timed)
        add_timing(exchange, reply);
    add_warnings(&exchange->call->context.warnings, reply);
    server_add_cors_headers(exchange, exchange->server->settings->cors_origin, reply);
    if (exchange->server->draining || exchange->misframed)
        MHD_add_response_header(reply, MHD_HTTP_HEADER_CONNECTION, "close");
    bool queued = MHD_queue_response(exchange->connection, (unsigned)response->status, reply) == MHD_YES;
    MHD_destroy_response(reply);
    return queued;
}
