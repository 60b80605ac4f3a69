/* A real frustad on a free port of the loopback, and requests to it through libcurl.
 *
 *     test_server *server = TEST_SERVER("--threads", "2");
 *     const test_reply *reply = test_post_text(server, "/v1/render", "{\"width\": 0}");
 *     test_expect_problem(reply, 422, "invalid_value", "/width");
 *     test_server_stop(server);
 *
 * Whatever goes wrong on the way fails the test. A server ends with its test, and a reply with its server. */
#ifndef TEST_HTTP_HARNESS_H
#define TEST_HTTP_HARNESS_H

#include <jansson.h>
#include <sys/types.h>

#include "context.h"

#define TEST_FRUSTAD BUILD_DIR "/frustad"

typedef struct test_server {
    pid_t pid;
    int port;
    int log;    /* a file that holds its standard error */
    void *curl; /* keeps one connection alive from request to request */
    struct test_reply *replies;
} test_server;

/* `flags` ends with NULL. The server inherits the test's variables. */
test_server *test_server_start(const char *const *flags);
#define TEST_SERVER(...) test_server_start((const char *const[]){__VA_ARGS__, NULL})
/* Sends SIGTERM, then does as test_server_wait. */
void test_server_stop(test_server *server);
/* Requires the exit status 0, which a sanitizer's finding or a leak would spoil, and frees the server. */
void test_server_wait(test_server *server);
/* What it has written to standard error so far; the caller frees it. */
char *test_server_log(const test_server *server);

typedef struct test_part {
    const char *name;
    const char *file_name; /* NULL for a plain field */
    api_bytes content;
} test_part;

typedef struct test_request {
    const char *method; /* NULL for POST with a body or parts, else GET */
    const char *path;   /* with its query */
    const char *headers[6];
    api_bytes body;
    const test_part *parts; /* a multipart form, instead of `body` */
    size_t part_count;
} test_request;

typedef struct test_reply {
    int status;
    api_bytes body;      /* followed by a 0 */
    json_t *json;        /* the body, if its type is JSON */
    bool new_connection; /* the request could not reuse one */
    fr_buffer head;
    struct test_reply *next;
} test_reply;

const test_reply *test_send(test_server *server, const test_request *request);
const test_reply *test_get(test_server *server, const char *path);
/* With the Content-Type of a plain `curl -d`. */
const test_reply *test_post(test_server *server, const char *path, api_bytes body);
const test_reply *test_post_text(test_server *server, const char *path, const char *text);

/* The value of the first header of that name, or "". */
const char *test_header(const test_reply *reply, const char *name);
/* Whether any header of that name holds `text`. */
bool test_header_holds(const test_reply *reply, const char *name, const char *text);
/* A string at the top of the reply's JSON, or "". */
const char *test_field(const test_reply *reply, const char *key);

/* Stops the test, and shows the body, if the status differs. */
void test_expect_status(const test_reply *reply, int status);
/* A problem+json reply. A NULL `pointer` is not compared. */
void test_expect_problem(const test_reply *reply, int status, const char *code, const char *pointer);

#endif
