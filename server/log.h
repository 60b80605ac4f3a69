/* JSON lines on standard error. A reader that stops reading costs lines, and does not stall the server. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include "exchange.h"

/* Zeroed, it is ready. */
typedef struct server_log {
    uint64_t dropped;
    bool blocked; /* the last line was dropped */
} server_log;

/* A line about the server itself. */
void server_log_event(server_log *log, const char *format, ...) FR_PRINTF(2, 3);
void server_log_request(server_log *log, const server_exchange *exchange, int status, double seconds);

#endif
