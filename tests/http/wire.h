/* Talking to a frustad byte by byte, for what libcurl will not do: stop halfway, dawdle, or leave. */
#ifndef TEST_HTTP_WIRE_H
#define TEST_HTTP_WIRE_H

#include "harness.h"

#define SMALL_RENDER "{\"width\": 32, \"height\": 32, \"scene\": {\"objects\": [{\"shape\": \"box\"}]}}"

/* A connected socket, which the caller closes. */
int wire_connect(const http_server *server);
/* False if the server has closed the connection. */
bool wire_send(int socket, const char *format, ...) FR_PRINTF(2, 3);
/* Connects, and sends a whole POST. */
int wire_post(const http_server *server, const char *path, const char *body);
/* Posts a render that would take minutes and little memory, and waits until the server has accepted it. */
int wire_post_endless(http_server *server);

typedef struct wire_reply {
    int status;         /* 0 if the connection ended instead */
    char text[8 << 10]; /* the head, and the start of the body */
} wire_reply;

/* Waits for one whole reply. */
wire_reply wire_receive(int socket);
/* Whether anything arrives, or the connection ends, within that time. */
bool wire_stirs(int socket, double seconds);

/* A sample's value on /metrics, or 0. `name` includes any labels. */
double http_metric(http_server *server, const char *name);
/* Fails the test unless the sample comes to have that value. */
void http_await_metric(http_server *server, const char *name, double value);

#endif
