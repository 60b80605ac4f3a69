#include "pages.h"

#include "conditions.h"
#include "errors.h"
#include "playground.h"
#include "server.h"

static void answer_health(server_exchange *exchange) {
    api_reply_body(exchange->call, "application/json", io_bytes_of("{\"status\":\"ok\"}\n"));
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

static void answer_metrics(server_exchange *exchange) {
    size_t size;
    FILE *file = open_memstream(&exchange->own_reply, &size);
    if (file)
        server_metrics_write(exchange->server, file);
    if (file && fclose(file) == 0)
        api_reply_body(exchange->call, "text/plain; version=0.0.4; charset=utf-8",
                       (io_bytes){exchange->own_reply, size});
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
    if (exchange->call->response.status == MHD_HTTP_OK)
        api_conditions_hold(exchange->call);
}
