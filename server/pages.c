#include "pages.h"

#include "assets/assets.h"
#include "playground.h"
#include "server.h"

static void show(server_exchange *exchange, const char *content_type, api_bytes body) {
    exchange->call->response.content_type = content_type;
    server_set_body(exchange, body);
}

static void answer_health(server_exchange *exchange) {
    show(exchange, "application/json", api_bytes_of("{\"status\":\"ok\"}\n"));
    api_reply_header(exchange->call, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}

bool server_check_ready(server_exchange *exchange) {
    return !exchange->server->draining ||
           server_refuse(exchange, API_OVERLOADED, "the server is stopping; try again, or try another replica");
}

static void answer_readiness(server_exchange *exchange) {
    if (server_check_ready(exchange))
        answer_health(exchange);
}

static void write_readings(FILE *file, const server_state *server) {
    const api_service *service = server->service;
    api_assets_stats cache = api_assets_describe(service->assets);
    const server_reading readings[] = {
        {"frusta_workers", "Worker threads.", (uint64_t)fr_pool_threads(service->pool)},
        {"frusta_requests_in_flight", "Requests that have a worker or wait for one.", server->queue.count},
        {"frusta_queue_length", "Requests that wait for a worker.", fr_pool_waiting(service->pool)},
        {"frusta_queue_limit", "The setting --queue.", server->settings->queue},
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
    };
    server_write_readings(file, readings, FR_COUNT(readings));
}

static void answer_metrics(server_exchange *exchange) {
    size_t size;
    FILE *file = open_memstream(&exchange->whole_memory, &size);
    if (file) {
        server_metrics_write(&exchange->server->metrics, file);
        write_readings(file, exchange->server);
    }
    if (file && fclose(file) == 0)
        show(exchange, "text/plain; version=0.0.4; charset=utf-8", (api_bytes){exchange->whole_memory, size});
    else
        api_refuse(exchange->call, FR_OUT_OF_MEMORY, "the system has no memory for the metrics");
}

static const server_page PAGES[] = {
    {"/", server_answer_file, .open = true},
    {"/healthz", answer_health, .open = true},
    {"/readyz", answer_readiness, .open = true},
    {"/metrics", answer_metrics, .open = false},
};

/* All but the playground's own page share one name, in metrics too. */
static const server_page PLAYGROUND_FILE = {.path = "/playground/*", server_answer_file, .open = true};

const server_page *server_find_page(const char *path) {
    for (size_t i = 0; i < FR_COUNT(PAGES); i++)
        if (strcmp(path, PAGES[i].path) == 0)
            return &PAGES[i];
    return server_find_file(path) ? &PLAYGROUND_FILE : NULL;
}

void server_answer_page(server_exchange *exchange, const server_page *page) {
    if (strcmp(exchange->method, MHD_HTTP_METHOD_GET) != 0 &&
        strcmp(exchange->method, MHD_HTTP_METHOD_HEAD) != 0) {
        api_refuse(exchange->call, API_METHOD_NOT_ALLOWED, "%s does not take %s; use GET", page->path,
                   exchange->method);
        api_reply_header(exchange->call, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
        return;
    }
    exchange->route_method = MHD_HTTP_METHOD_GET;
    exchange->route_path = page->path;
    page->answer(exchange);
}
