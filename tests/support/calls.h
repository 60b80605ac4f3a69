/* Calling the api layer in-process. Criterion gives each test a process, and so a service, of its own. */
#ifndef TEST_CALLS_H
#define TEST_CALLS_H

#include <jansson.h>

#include "api.h"

/* A copy of a finished call, valid until TEST_REPLIES_KEPT more have been made. */
typedef struct test_reply {
    api_response response; /* but for its body */
    io_warnings warnings;
    io_bytes body; /* in one piece, with a terminator after it */
    json_t *json;  /* the body, if it is JSON */
} test_reply;

enum { TEST_REPLIES_KEPT = 16 };

/* The service that the functions below call. It has two threads and the default limits. */
api_service *test_service(void);
/* Ends that service, which must leave no memory behind, and starts another. */
api_service *test_use_service(const api_service_options *options);

/* Runs and destroys a call of the test's own making. */
const test_reply *test_finish(api_call *call);
const test_reply *test_send(api_request request);
/* `target` is a path, with any query after a "?" and not escaped. */
const test_reply *test_request(const char *method, const char *target, io_bytes body);
/* Turns each ' into ", which spares JSON in a C string its backslashes. */
void test_double_quotes(char *text);
/* Posts JSON in which ' stands for ". */
const test_reply *test_post(const char *target, const char *format, ...) FR_PRINTF(2, 3);

/* Fails the test, showing the problem, unless the status is 2xx. */
const test_reply *test_ok(const test_reply *reply);
/* Fails the test unless the reply is this problem. A NULL `pointer` or `words` (of the detail) matches any. */
void test_expect_problem(const test_reply *reply, int status, const char *code, const char *pointer,
                         const char *words);

/* The header's value, or NULL. */
const char *test_header(const test_reply *reply, const char *name);
bool test_warns(const test_reply *reply, const char *words);

#endif
