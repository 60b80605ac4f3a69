/* JSON lines on standard error. A reader that stops reading costs lines, and does not stall the server. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include <limits.h>
#include <time.h>

#include "exchange.h"

/* Zeroed, it is ready. */
typedef struct server_log {
    uint64_t dropped; /* lines */
    bool blocked;     /* the last ones were dropped */
    /* Lines that wait to be written together. A pipe that polls as writable takes this much without blocking.
     */
    char text[PIPE_BUF];
    size_t size, lines;
    time_t second; /* of the last line */
    char date[24]; /* that second, as text */
} server_log;

/* A line about the server itself, which is written at once. */
void server_log_event(server_log *log, const char *format, ...) FR_PRINTF(2, 3);
/* This line may wait for server_log_flush. */
void server_log_request(server_log *log, const server_exchange *exchange, int status, double seconds);
void server_log_flush(server_log *log);

#endif
