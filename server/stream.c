#include "stream.h"

#include <stdlib.h>

#include "server.h"
#include "work.h"

enum { BLOCK = 256 << 10 }; /* for HTTP/1.0; a chunk goes through the connection's own memory */

typedef struct stream {
    server_exchange *exchange;
    io_cursor at;
    size_t left; /* of the present part */
} stream;

static void take_part(stream *reply) {
    const io_buffer_list *part = &reply->exchange->call->response.body;
    reply->at = (io_cursor){part->items, 0};
    reply->left = part->size;
}

/* While a worker has the exchange its connection is suspended, and this is not called. */
static ssize_t read_stream(void *user, uint64_t position, char *block, size_t room) {
    (void)position;
    stream *reply = user;
    server_exchange *exchange = reply->exchange;
    if (exchange->client->gone || exchange->call->response.status != MHD_HTTP_OK) /* or the queue refused it */
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (exchange->phase != SERVER_REPLYING) { /* it has come back from a worker */
        exchange->phase = SERVER_REPLYING;
        take_part(reply);
        server_client_expect_reading(&exchange->server->clients, exchange->client, reply->left);
    }
    if (reply->left == 0 && !exchange->call->response.more)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (reply->left == 0) {
        server_client_expect_nothing(exchange->client);
        server_queue_submit(&exchange->server->queue, exchange, server_work_on);
        return 0;
    }
    size_t size = FR_MIN(room, reply->left);
    io_cursor_copy(&reply->at, block, size);
    reply->left -= size;
    exchange->streamed += size;
    return (ssize_t)size;
}

struct MHD_Response *server_stream_create(server_exchange *exchange) {
    stream *state = malloc(sizeof *state);
    if (!state)
        return NULL;
    state->exchange = exchange;
    take_part(state);
    struct MHD_Response *reply =
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK, read_stream, state, free);
    if (reply)
        MHD_add_response_header(reply, "X-Accel-Buffering", "no"); /* nginx would gather it on its disk */
    else
        free(state);
    return reply;
}
