#include "admission.h"

#include "access.h"
#include "body.h"
#include "coding.h"
#include "cors.h"
#include "pages.h"
#include "server.h"

typedef struct query {
    api_parameter *parameters;
    size_t count;
    bool holds_zero;
} query;

static enum MHD_Result add_parameter(void *user, enum MHD_ValueKind kind, const char *name, size_t name_size,
                                     const char *value, size_t value_size) {
    (void)kind;
    query *list = user;
    list->holds_zero |= strlen(name) != name_size || (value && strlen(value) != value_size);
    if (name_size || value_size) /* "a=1&&b=2" has an empty one */
        list->parameters[list->count++] = (api_parameter){name, value};
    return MHD_YES;
}

static bool read_query(server_exchange *exchange) {
    api_call *call = exchange->call;
    int count = MHD_get_connection_values_n(exchange->connection, MHD_GET_ARGUMENT_KIND, NULL, NULL);
    if (count <= 0)
        return true;
    query list = {.parameters = io_alloc(&call->context, (size_t)count, sizeof(api_parameter))};
    if (!list.parameters) {
        api_reply_problem(call);
        return false;
    }
    MHD_get_connection_values_n(exchange->connection, MHD_GET_ARGUMENT_KIND, add_parameter, &list);
    call->request.query = list.parameters;
    call->request.query_count = list.count;
    return !list.holds_zero || server_refuse(exchange, IO_UNREADABLE, "the query holds %%00; leave it out");
}

typedef struct list_header {
    io_context *context;
    const char *name;
    const char *first;
    fr_buffer joined; /* only if there are several */
} list_header;

static bool append_line(list_header *list, const char *line) {
    fr_job *job = &list->context->job;
    return fr_buffer_append(&list->joined, job, line, strlen(line)) &&
           fr_buffer_append(&list->joined, job, ",", 1);
}

static enum MHD_Result join_line(void *user, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    list_header *list = user;
    if (strcasecmp(name, list->name) != 0)
        return MHD_YES;
    if (list->first)
        return (list->joined.size || append_line(list, list->first)) && append_line(list, value) ? MHD_YES
                                                                                                 : MHD_NO;
    list->first = value;
    return MHD_YES;
}

/* The lines of a header that is a list, as one (RFC 9110, 5.3), or NULL for none. One line takes no memory, so
 * a health check works when the budget is full. */
static bool read_list(server_exchange *exchange, const char *name, const char **value) {
    list_header list = {.context = &exchange->call->context, .name = name};
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, join_line, &list);
    *value = list.first;
    if (list.joined.size && !list.context->job.error.code)
        *value = io_printf(list.context, "%.*s", (int)list.joined.size - 1, (const char *)list.joined.data);
    fr_free(list.joined.data);
    if (!list.context->job.error.code)
        return true;
    api_reply_problem(exchange->call);
    return false;
}

static bool read_lists(server_exchange *exchange) {
    api_request *request = &exchange->call->request;
    return read_list(exchange, MHD_HTTP_HEADER_IF_MATCH, &request->if_match) &&
           read_list(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH, &request->if_none_match) &&
           read_list(exchange, MHD_HTTP_HEADER_ACCEPT, &request->accept) &&
           read_list(exchange, MHD_HTTP_HEADER_CONTENT_ENCODING, &exchange->content_encoding);
}

static bool find_address(server_exchange *exchange) {
    const server_networks *trusted = &exchange->server->settings->trusted_proxies;
    const char *forwarded = NULL;
    if (trusted->count && !read_list(exchange, "X-Forwarded-For", &forwarded))
        return false;
    if (forwarded)
        server_follow_proxies(trusted, forwarded, exchange->address);
    return true;
}

/* A refusal of the caller replaces that of an unknown route. */
static bool open_route(server_exchange *exchange) {
    const api_route *route = api_call_route(exchange->call);
    if (route) {
        exchange->route_method = route->method;
        exchange->route_path = route->path;
    }
    return server_check_access(exchange, route) && route;
}

bool server_admit(server_exchange *exchange, const char *method, const char *path) {
    server_state *server = exchange->server;
    api_call *call = exchange->call;
    call->request = (api_request){.method = method, .path = path};
    if (!server_body_read_framing(exchange) || !find_address(exchange) || !read_lists(exchange))
        return false;
    /* Only OPTIONS gets this far with "*", which asks whether the server is there. */
    if (strcmp(path, "*") == 0 || server_is_preflight(exchange, server->settings->cors_origin)) {
        call->response.status = MHD_HTTP_NO_CONTENT;
        return false;
    }
    const server_page *page = server_find_page(path);
    if (page) {
        if (page->open || server_check_access(exchange, NULL))
            server_answer_page(exchange, page);
        return false;
    }
    /* A small request asks for its place in the queue when it is whole, and so keeps its connection. */
    return open_route(exchange) && server_check_ready(exchange) && server_coding_admit(exchange) &&
           server_body_admit(exchange) &&
           (!server_body_is_large(exchange) || server_queue_has_room(&server->queue, exchange)) &&
           read_query(exchange) && server_check_expiry(exchange);
}
