#include "wire.h"

#include <criterion/criterion.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60, ENDLESS_LAYERS = 3000 };

int wire_connect(const http_server *server) {
    struct sockaddr_in address = {AF_INET, htons((uint16_t)server->port), {htonl(INADDR_LOOPBACK)}, {0}};
    int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    cr_assert_eq(connect(connection, (struct sockaddr *)&address, sizeof address), 0);
    return connection;
}

bool wire_send(int socket, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    cr_assert_geq(size, 0);
    bool sent = send(socket, text, (size_t)size, MSG_NOSIGNAL) == size;
    free(text);
    return sent;
}

int wire_post(const http_server *server, const char *path, const char *body) {
    int socket = wire_connect(server);
    cr_assert(wire_send(socket, "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n%s", path,
                        strlen(body), body));
    return socket;
}

int wire_post_endless(http_server *server) {
    char *body;
    size_t size;
    FILE *file = open_memstream(&body, &size);
    fputs("{\"width\": 2048, \"height\": 2048, \"camera\": {\"eye\": [0, 0, 0]}, \"scene\": {\"objects\": [",
          file);
    for (int i = 0; i < ENDLESS_LAYERS; i++) /* glass, so that none of it is hidden */
        fprintf(file, "%s{\"shape\": \"box\", \"scale\": %d, \"material\": {\"color\": \"#80a0ff10\"}}",
                i ? "," : "", i + 1);
    fputs("]}}", file);
    fclose(file);
    double before = http_metric(server, "frusta_requests_in_flight");
    int socket = wire_post(server, "/v1/render", body);
    free(body);
    http_await_metric(server, "frusta_requests_in_flight", before + 1);
    return socket;
}

bool wire_stirs(int socket, double seconds) {
    return poll(&(struct pollfd){.fd = socket, .events = POLLIN}, 1, (int)(1000 * seconds)) == 1;
}

static ssize_t receive(int socket, char *bytes, size_t size) {
    cr_assert(wire_stirs(socket, PATIENCE_SECONDS), "the server neither answered nor closed");
    return recv(socket, bytes, size, 0);
}

wire_reply wire_receive(int socket) {
    wire_reply reply = {0};
    size_t size = 0;
    for (; size < 4 || strcmp(reply.text + size - 4, "\r\n\r\n") != 0; size++)
        if (size + 1 == sizeof reply.text || receive(socket, reply.text + size, 1) != 1)
            return reply;
    const char *length = strstr(reply.text, "Content-Length:");
    for (size_t left = length ? strtoull(strchr(length, ':') + 1, NULL, 10) : 0; left;) {
        char block[4096];
        ssize_t count = receive(socket, block, FR_MIN(left, sizeof block));
        if (count <= 0)
            return reply;
        size_t kept = FR_MIN((size_t)count, sizeof reply.text - 1 - size);
        memcpy(reply.text + size, block, kept);
        size += kept;
        left -= (size_t)count;
    }
    reply.status = (int)strtol(reply.text + strlen("HTTP/1.1"), NULL, 10);
    return reply;
}

double http_metric(http_server *server, const char *name) {
    const http_reply *reply = http_get(server, "/metrics");
    http_expect_status(reply, 200);
    char start[256];
    snprintf(start, sizeof start, "\n%s ", name);
    const char *line = strstr(reply->body.data, start);
    return line ? strtod(line + strlen(start), NULL) : 0;
}

void http_await_metric(http_server *server, const char *name, double value) {
    for (double end = fr_now() + PATIENCE_SECONDS; http_metric(server, name) != value; usleep(10000))
        cr_assert_lt(fr_now(), end, "%s is %g and not %g", name, http_metric(server, name), value);
}
