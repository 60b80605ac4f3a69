/* A real frustad on a free port of the loopback, and requests to it through libcurl.
 *
 *     http_server *server = HTTP_SERVER("--threads", "2");
 *     const http_reply *reply = http_post_text(server, "/v1/render", "{\"width\": 0}");
 *     http_expect_problem(reply, 422, "invalid_value", "/width");
 *     http_server_stop(server);
 *
 * Whatever goes wrong on the way fails the test. A server ends with its test, and a reply with its server. */
#ifndef TEST_HTTP_HARNESS_H
#define TEST_HTTP_HARNESS_H

#include <jansson.h>
#include <sys/types.h>

#include "io/context.h"

#define FRUSTAD BUILD_DIR "/frustad"

typedef struct http_server {
    pid_t pid;
    int port;
    int log;    /* a file that holds its standard error */
    void *curl; /* keeps one connection alive from request to request */
    struct http_reply *replies;
} http_server;

/* `flags` ends with NULL. The server inherits the test's variables. */
http_server *http_server_start(const char *const *flags);
#define HTTP_SERVER(...) http_server_start((const char *const[]){__VA_ARGS__, NULL})
/* Sends SIGTERM, then does as http_server_wait. */
void http_server_stop(http_server *server);
/* Requires the exit status 0, which a sanitizer's finding or a leak would spoil, and frees the server. */
void http_server_wait(http_server *server);
/* What it has written to standard error so far; the caller frees it. */
char *http_server_log(const http_server *server);

/* Runs a frustad that ends by itself, and returns its exit status. The caller frees `output`: all that it
 * wrote. */
int http_run_frustad(const char *const *flags, char **output);

typedef struct http_part {
    const char *name;
    const char *file_name; /* NULL for a plain field */
    io_bytes content;
} http_part;

typedef struct http_request {
    const char *method; /* NULL for POST with a body or parts, else GET */
    const char *path;   /* with its query */
    const char *headers[6];
    io_bytes body;
    const http_part *parts; /* a multipart form, instead of `body` */
    size_t part_count;
} http_request;

typedef struct http_reply {
    int status;
    io_bytes body;       /* followed by a 0 */
    json_t *json;        /* the body, if its type is JSON */
    bool new_connection; /* the request could not reuse one */
    fr_buffer head;
    struct http_reply *next;
} http_reply;

const http_reply *http_send(http_server *server, const http_request *request);
const http_reply *http_get(http_server *server, const char *path);
/* With the Content-Type of a plain `curl -d`. */
const http_reply *http_post(http_server *server, const char *path, io_bytes body);
const http_reply *http_post_text(http_server *server, const char *path, const char *text);

/* The value of the first header of that name, or "". */
const char *http_header(const http_reply *reply, const char *name);
/* Whether any header of that name holds `text`. */
bool http_header_holds(const http_reply *reply, const char *name, const char *text);
/* A string at the top of the reply's JSON, or "". */
const char *http_field(const http_reply *reply, const char *key);

/* Stops the test, and shows the body, if the status differs. */
void http_expect_status(const http_reply *reply, int status);
/* A problem+json reply. A NULL `pointer` is not compared. */
void http_expect_problem(const http_reply *reply, int status, const char *code, const char *pointer);

#endif
