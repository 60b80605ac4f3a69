/* Counters and histograms in Prometheus's text format. Every label comes from the program or its settings. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include <stdio.h>

#include "exchange.h"
#include "signature.h"
#include "tokens.h"

enum { SERVER_BUCKETS = 16, SERVER_STAGES = 1 + API_STAGE_COUNT }; /* the queue, then the API's stages */

typedef struct server_histogram {
    uint64_t buckets[SERVER_BUCKETS]; /* not cumulative */
    double sum;
} server_histogram;

typedef struct server_usage {
    double requests, refusals, seconds;
} server_usage;

/* Zeroed, it is empty. */
typedef struct server_metrics {
    struct server_route_metrics *routes;
    server_histogram stages[SERVER_STAGES];
    uint64_t bytes_received, bytes_sent;
    server_usage tokens[SERVER_MAX_TOKENS]; /* at the first token of each name */
    uint64_t signed_requests[API_MAX_URL_KEYS];
} server_metrics;

void server_metrics_free(server_metrics *metrics);
void server_metrics_record(server_metrics *metrics, const server_exchange *exchange, int status,
                           double seconds);
/* With the readings of the queue, the memory, the cache and the process. */
void server_metrics_write(struct server_state *server, FILE *file);

#endif
