/* One request and its reply, from the arrival of the headers to the last byte sent. */
#ifndef SERVER_EXCHANGE_H
#define SERVER_EXCHANGE_H

#include <microhttpd.h>
#include <netinet/in.h>
#include <pthread.h>
#include <sys/queue.h>

#include "api.h"
#include "pool/pool.h"
#include "routes/etag.h"
#include "shares.h"

enum { SERVER_ID_SIZE = 129, SERVER_SHOWN_METHOD_SIZE = 24, SERVER_SHOWN_PATH_SIZE = 256 };

typedef enum server_phase {
    SERVER_RECEIVING,
    SERVER_SUSPENDED, /* in the queue, which may lend the exchange to a worker */
    SERVER_DECIDED,   /* the call has its response; what is left of the body is thrown away */
    SERVER_REPLYING
} server_phase;

typedef struct server_exchange {
    fr_task task; /* first, so that a task is its exchange */
    struct server_state *server;
    struct server_client *client;
    struct MHD_Connection *connection;
    api_call *call;
    const char *route_method, *route_path; /* NULL until a route is found */
    server_phase phase;

    /* Printable ASCII, for headers and the log. */
    char id[SERVER_ID_SIZE], method[SERVER_SHOWN_METHOD_SIZE], path[SERVER_SHOWN_PATH_SIZE];

    /* Who asks. */
    char address[INET6_ADDRSTRLEN];   /* the client's, or the one that a trusted proxy forwards */
    const struct server_token *token; /* or NULL */
    size_t url_key;                   /* which key signed the URL, from 1; or 0 */
    double expires;                   /* of a preview's URL, in Unix seconds; infinite if it does not */
    char party[SERVER_PARTY_SIZE];    /* whose share of the workers it uses */

    const char *form_type;        /* the Content-Type of a multipart form, or NULL */
    const char *content_encoding; /* the header, or NULL */
    const char *coding;           /* "gzip" or "deflate", if that is to be undone; else NULL */
    bool chunked;
    bool misframed; /* nothing that follows on the connection can be trusted */
    bool body_ended;
    uint64_t declared, received; /* bytes of the body: by Content-Length, and so far */
    fr_buffer body;

    double started, queued; /* on the clock of fr_now */
    double queue_seconds;
    bool had_turn;
    bool continues;   /* it counts in the queue's `continuing` */
    server_turn turn; /* the queue's lists */
    struct server_exchange *next_finished;
    STAILQ_ENTRY(server_exchange) next_held;

    void (*then)(struct server_exchange *); /* for the network thread after a hand-back; NULL to reply */

    /* A call that waits for the asset store does so outside the queue, on a thread of its own: see work.c. */
    api_step next_step;
    bool has_waiter;
    pthread_t waiter;

    /* Identical previews: see followers.h. */
    api_tag question;
    LIST_ENTRY(server_exchange) leaders; /* while `leads` */
    bool leads;
    struct server_exchange *followers, *next_follower;
    struct server_exchange *lender; /* the leader whose response this one sends, or NULL */
    size_t borrowers;

    size_t sent;          /* bytes of the reply's body, once it has all gone */
    size_t streamed;      /* bytes of a stream, so far */
    char *own_reply;      /* from malloc: a body that the server made itself, even if the budget is full */
    char *detached_reply; /* from the call's budget: a small body in one piece */
} server_exchange;

/* The request's first header of that name, or NULL. */
static inline const char *server_header(const server_exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

/* For `return server_refuse(exchange, code, "cause; cure")`. */
#define server_refuse(exchange, ...) (api_refuse((exchange)->call, __VA_ARGS__), fr_failed())

#endif
