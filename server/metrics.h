/* Counters and histograms in Prometheus's text format. Every label comes from a table of the program's own. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include <stdio.h>

#include "exchange.h"

enum { SERVER_BUCKETS = 16, SERVER_STAGES = 1 + API_STAGE_COUNT }; /* the queue, then the API's stages */

typedef struct server_histogram {
    uint64_t buckets[SERVER_BUCKETS]; /* not cumulative */
    double sum;
} server_histogram;

/* Zeroed, it is empty. */
typedef struct server_metrics {
    struct server_route_metrics *routes;
    server_histogram stages[SERVER_STAGES];
    uint64_t bytes_received, bytes_sent;
} server_metrics;

void server_metrics_free(server_metrics *metrics);
void server_metrics_record(server_metrics *metrics, const server_exchange *exchange, int status,
                           double seconds);
/* With the readings of the queue, the memory, the cache and the process. */
void server_metrics_write(const struct server_state *server, FILE *file);

#endif
