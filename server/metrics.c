#include "metrics.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "assets/assets.h"
#include "server.h"

enum { FIRST_STATUS = 200, STATUSES = 400, LABELS_SIZE = 128 };

/* Seconds. The last bucket has no bound. */
static const double BOUNDS[SERVER_BUCKETS - 1] = {0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1,
                                                  0.25,   0.5,   1,      2.5,   5,    10,    30};

typedef struct server_route_metrics {
    struct server_route_metrics *next;
    const char *method, *path;
    char labels[LABELS_SIZE];
    uint64_t statuses[STATUSES];
    server_histogram duration;
} route_metrics;

void server_metrics_free(server_metrics *metrics) {
    for (route_metrics *each = metrics->routes, *next; each; each = next) {
        next = each->next;
        free(each);
    }
}

/* NULL if there is no memory for a route's first request. */
static route_metrics *find_route(server_metrics *metrics, const char *method, const char *path) {
    route_metrics **link = &metrics->routes;
    while (*link && (strcmp((*link)->path, path) != 0 || strcmp((*link)->method, method) != 0))
        link = &(*link)->next;
    if (!*link && (*link = calloc(1, sizeof **link))) {
        (*link)->method = method;
        (*link)->path = path;
        snprintf((*link)->labels, LABELS_SIZE, "method=\"%s\",route=\"%s\"", method, path);
    }
    return *link;
}

static void observe(server_histogram *histogram, double seconds) {
    size_t bucket = 0;
    while (bucket < FR_COUNT(BOUNDS) && seconds > BOUNDS[bucket])
        bucket++;
    histogram->buckets[bucket]++;
    histogram->sum += seconds;
}

/* Two tokens have one name while a secret is being replaced. */
static size_t first_of_name(const server_tokens *tokens, const server_token *token) {
    size_t index = 0;
    while (strcmp(tokens->items[index].name, token->name) != 0)
        index++;
    return index;
}

static void record_caller(server_metrics *metrics, const server_exchange *exchange, int status) {
    if (exchange->url_key)
        metrics->signed_requests[exchange->url_key - 1]++;
    if (!exchange->token)
        return;
    server_usage *usage = &metrics->tokens[first_of_name(&exchange->server->settings->tokens, exchange->token)];
    usage->requests++;
    usage->refusals += status == MHD_HTTP_SERVICE_UNAVAILABLE;
    for (size_t stage = 0; stage < API_STAGE_COUNT; stage++)
        usage->seconds += exchange->call->response.seconds[stage];
}

void server_metrics_record(server_metrics *metrics, const server_exchange *exchange, int status,
                           double seconds) {
    route_metrics *route = exchange->route_path
                               ? find_route(metrics, exchange->route_method, exchange->route_path)
                               : find_route(metrics, "other", "other");
    if (route) {
        route->statuses[status - FIRST_STATUS]++;
        observe(&route->duration, seconds);
    }
    const api_response *response = &exchange->call->response;
    if (exchange->queue_seconds > 0)
        observe(&metrics->stages[0], exchange->queue_seconds);
    for (size_t stage = 0; stage < API_STAGE_COUNT; stage++)
        if (response->seconds[stage] > 0)
            observe(&metrics->stages[1 + stage], response->seconds[stage]);
    metrics->bytes_received += exchange->received;
    metrics->bytes_sent += exchange->sent;
    record_caller(metrics, exchange, status);
}

static void write_heading(FILE *file, const char *name, const char *type, const char *help) {
    fprintf(file, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_histogram(FILE *file, const char *name, const char *labels,
                            const server_histogram *histogram) {
    uint64_t count = 0;
    for (size_t i = 0; i < FR_COUNT(BOUNDS); i++) {
        count += histogram->buckets[i];
        fprintf(file, "%s_bucket{%s,le=\"%g\"} %" PRIu64 "\n", name, labels, BOUNDS[i], count);
    }
    count += histogram->buckets[SERVER_BUCKETS - 1];
    fprintf(file, "%s_bucket{%s,le=\"+Inf\"} %" PRIu64 "\n", name, labels, count);
    fprintf(file, "%s_sum{%s} %.6f\n", name, labels, histogram->sum);
    fprintf(file, "%s_count{%s} %" PRIu64 "\n", name, labels, count);
}

static void write_routes(const server_metrics *metrics, FILE *file) {
    const char *name = "frusta_requests_total";
    write_heading(file, name, "counter", "Requests that have ended.");
    for (const route_metrics *route = metrics->routes; route; route = route->next)
        for (int i = 0; i < STATUSES; i++)
            if (route->statuses[i])
                fprintf(file, "%s{%s,status=\"%d\"} %" PRIu64 "\n", name, route->labels, FIRST_STATUS + i,
                        route->statuses[i]);
    name = "frusta_request_duration_seconds";
    write_heading(file, name, "histogram", "From a request's headers to the last byte of its reply.");
    for (const route_metrics *route = metrics->routes; route; route = route->next)
        write_histogram(file, name, route->labels, &route->duration);
}

static void write_stages(const server_metrics *metrics, FILE *file) {
    static const char *const labels[SERVER_STAGES] = {"stage=\"queue\"", "stage=\"parse\"", "stage=\"render\"",
                                                      "stage=\"encode\""};
    const char *name = "frusta_stage_duration_seconds";
    write_heading(file, name, "histogram", "A request's time in each stage.");
    for (size_t i = 0; i < SERVER_STAGES; i++)
        write_histogram(file, name, labels[i], &metrics->stages[i]);
}

static void write_callers(const server_state *server, FILE *file) {
    static const struct {
        const char *name, *help;
        size_t offset;
    } counters[] = {
        {"frusta_token_requests_total", "Requests that bore a token.", offsetof(server_usage, requests)},
        {"frusta_token_refusals_total", "Those of them that got a 503.", offsetof(server_usage, refusals)},
        {"frusta_token_work_seconds_total", "Their time in parse, render and encode.",
         offsetof(server_usage, seconds)}};
    const server_tokens *tokens = &server->settings->tokens;
    for (size_t row = 0; tokens->count && row < FR_COUNT(counters); row++) {
        write_heading(file, counters[row].name, "counter", counters[row].help);
        for (size_t i = 0; i < tokens->count; i++)
            if (first_of_name(tokens, &tokens->items[i]) == i)
                fprintf(file, "%s{token=\"%s\"} %.15g\n", counters[row].name, tokens->items[i].name,
                        *(const double *)((const char *)&server->metrics.tokens[i] + counters[row].offset));
    }
    const char *name = "frusta_signed_requests_total";
    for (size_t i = 0; i < server->settings->url_keys.count; i++) {
        if (i == 0)
            write_heading(file, name, "counter", "Previews that each key of --url-key had signed.");
        fprintf(file, "%s{key=\"%zu\"} %" PRIu64 "\n", name, i + 1, server->metrics.signed_requests[i]);
    }
}

static uint64_t resident_bytes(void) {
    char text[128] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (file) {
        if (!fgets(text, sizeof text, file))
            text[0] = 0;
        fclose(file);
    }
    return strtoull(text + strcspn(text, " "), NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE);
}

static double cpu_seconds(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

/* A reading is a counter if its name ends in "_total", and otherwise a gauge. */
static void write_readings(server_state *server, FILE *file) {
    const api_service *service = server->service;
    api_assets_stats cache = api_assets_describe(service->assets);
    const struct reading {
        const char *name, *help;
        uint64_t value;
    } readings[] = {
        {"frusta_received_bytes_total", "Bytes of request bodies.", server->metrics.bytes_received},
        {"frusta_sent_bytes_total", "Bytes of reply bodies that were sent whole.", server->metrics.bytes_sent},
        {"frusta_workers", "Worker threads.", (uint64_t)fr_pool_threads(service->pool)},
        {"frusta_requests_in_flight", "Requests that have a worker or wait for one.", server->queue.count},
        {"frusta_queue_length", "Requests that wait for a worker.", server_queue_length(&server->queue)},
        {"frusta_requests_awaiting_store", "Requests that wait for the bucket.", server->waiters},
        {"frusta_queue_limit", "The setting --queue.", server->settings->queue},
        {"frusta_previews_following", "Previews that wait for an identical one.", server->followers.waiting},
        {"frusta_previews_shared_total", "Previews that an identical one answered.",
         server->followers.answered},
        {"frusta_connections", "Open connections.", server->clients.count},
        {"frusta_memory_used_bytes", "Memory of the cache and all requests.", fr_budget_used(service->budget)},
        {"frusta_memory_limit_bytes", "The setting --max-memory.", server->settings->limits.max_memory},
        {"frusta_cache_assets", "Prepared assets in the cache.", cache.count},
        {"frusta_cache_used_bytes", "Memory of the cache.", cache.bytes},
        {"frusta_cache_limit_bytes", "The setting --cache-size.", server->settings->cache_size},
        {"frusta_cache_hits_total", "Assets that were found prepared.", cache.hits},
        {"frusta_cache_misses_total", "Assets that were not found prepared.", cache.misses},
        {"frusta_cache_evictions_total", "Assets that gave way.", cache.evictions},
        {"frusta_log_lines_dropped_total", "Lines that standard error did not take.", server->log.dropped},
        {"process_resident_memory_bytes", "Resident memory.", resident_bytes()},
    };
    for (const struct reading *each = readings; each < readings + FR_COUNT(readings); each++) {
        bool counter = strcmp(strrchr(each->name, '_'), "_total") == 0;
        write_heading(file, each->name, counter ? "counter" : "gauge", each->help);
        fprintf(file, "%s %" PRIu64 "\n", each->name, each->value);
    }
}

void server_metrics_write(server_state *server, FILE *file) {
    write_routes(&server->metrics, file);
    write_stages(&server->metrics, file);
    write_callers(server, file);
    write_readings(server, file);
    write_heading(file, "process_cpu_seconds_total", "counter", "User and system CPU time.");
    fprintf(file, "process_cpu_seconds_total %.3f\n", cpu_seconds());
    write_heading(file, "frusta_build_info", "gauge", "The version, as a label.");
    fputs("frusta_build_info{version=\"" FR_VERSION "\"} 1\n", file);
}
