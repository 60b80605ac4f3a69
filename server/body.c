#include "body.h"

#include <inttypes.h>
#include <stdlib.h>

#include "errors.h"
#include "form.h"
#include "server.h"

enum { LARGE_BODY = 256 << 10 };

static bool refuse_framing(server_exchange *exchange) {
    const server_framing *framing = &exchange->client->framing;
    exchange->misframed = true;
    if (framing->fault && framing->sound_requests < exchange->client->requests)
        return server_refuse(exchange, framing->fault_code, "%s", framing->fault);
    return server_refuse(exchange, IO_UNREADABLE,
                         "where the request ends is unclear; send its headers with no white space after them");
}

bool server_body_read_framing(server_exchange *exchange) {
    const char *length = server_header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
    const char *coding = server_header(exchange, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    const char *type = server_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE);
    exchange->declared = length ? strtoull(length, NULL, 10) : 0;
    exchange->chunked = coding != NULL;
    exchange->form_type = server_is_form(type) ? type : NULL;

    const server_client *client = exchange->client;
    bool at_fault = client->framing.fault && client->framing.sound_requests < client->requests;
    /* libmicrohttpd 0.9.75 does not know "chunked" when white space follows it. */
    return (!at_fault && (!coding || strcasecmp(coding, "chunked") == 0)) || refuse_framing(exchange);
}

bool server_body_check_end(server_exchange *exchange) {
    return exchange->client->framing.sound_requests >= exchange->client->requests || refuse_framing(exchange);
}

bool server_body_fits(server_exchange *exchange, uint64_t size, const char *what) {
    const io_limits *limits = &exchange->server->settings->limits;
    bool is_json = exchange->call->route->takes_json && !exchange->form_type;
    const struct {
        uint64_t bytes;
        const char *flag;
    } bounds[] = {{limits->max_body, "--max-body"},
                  {is_json ? limits->max_json : UINT64_MAX, "--max-json"},
                  {limits->max_memory, "--max-memory"}};
    for (size_t i = 0; i < FR_COUNT(bounds); i++)
        if (size > bounds[i].bytes)
            return io_fail(&exchange->call->context, FR_LIMIT_EXCEEDED,
                           "%s is over the limit of %" PRIu64 " bytes; send less, or raise %s", what,
                           bounds[i].bytes, bounds[i].flag);
    return true;
}

static bool within_limits(server_exchange *exchange, uint64_t size) {
    if (server_body_fits(exchange, size, "the body"))
        return true;
    api_reply_problem(exchange->call);
    return false;
}

static size_t counted(size_t capacity) {
    return capacity > LARGE_BODY ? capacity : 0;
}

/* Large bodies share half of the memory, so that the other half is there to read them with. */
static bool leaves_room(server_exchange *exchange, size_t capacity) {
    const server_state *server = exchange->server;
    size_t others = server->upload_bytes - counted(exchange->body.capacity);
    return !others || !counted(capacity) || others + capacity <= server->settings->limits.max_memory / 2 ||
           server_refuse(exchange, API_OVERLOADED,
                         "other uploads hold the memory that this one needs; try again shortly, or raise "
                         "--max-memory");
}

bool server_body_admit(server_exchange *exchange) {
    return within_limits(exchange, exchange->declared) && leaves_room(exchange, exchange->declared);
}

/* Room stays in proportion to the bytes that have come, so a client cannot hold much by sending little. */
static bool grow(server_exchange *exchange) {
    uint64_t most = exchange->chunked ? exchange->server->settings->limits.max_body : exchange->declared;
    size_t capacity = FR_MIN(exchange->received + exchange->received / 2, most);
    if (!leaves_room(exchange, capacity))
        return false;
    fr_buffer *body = &exchange->body;
    void *data = fr_realloc(&exchange->call->context.job, body->data, capacity, 1);
    if (!data) {
        api_reply_problem(exchange->call);
        return false;
    }
    exchange->server->upload_bytes += counted(capacity) - counted(body->capacity);
    *body = (fr_buffer){data, body->size, capacity};
    return true;
}

bool server_body_append(server_exchange *exchange, const char *bytes, size_t size) {
    fr_buffer *body = &exchange->body;
    if (!within_limits(exchange, exchange->received) ||
        (exchange->received > body->capacity && !grow(exchange)))
        return false;
    memcpy((char *)body->data + body->size, bytes, size);
    body->size += size;
    return true;
}

void server_body_free(server_exchange *exchange) {
    exchange->server->upload_bytes -= counted(exchange->body.capacity);
    fr_free(exchange->body.data);
    exchange->body = (fr_buffer){0};
}

bool server_body_is_large(const server_exchange *exchange) {
    return exchange->declared > LARGE_BODY;
}
