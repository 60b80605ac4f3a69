#include "assets/list.h"

#include <errno.h>
#include <inttypes.h>
#include <jansson.h>

#include "console.h"

typedef struct position {
    api_asset_id after;
    uint64_t left; /* of --limit */
    bool ended;
} position;

static bool read_id(const json_t *value, api_asset_id *id) {
    return api_asset_id_parse((io_bytes){json_string_value(value), json_string_length(value)}, id);
}

/* False if the page is not one that a frustad would send. */
static bool print_page(const json_t *page, position *at) {
    const json_t *assets = json_object_get(page, "assets"), *next = json_object_get(page, "next");
    for (size_t i = 0; i < json_array_size(assets) && at->left > 0; i++, at->left--) {
        const json_t *asset = json_array_get(assets, i);
        api_asset_id id;
        if (!read_id(json_object_get(asset, "id"), &id))
            return false;
        printf("{\"id\": \"%s\", \"bytes\": %" JSON_INTEGER_FORMAT "}\n", id.text,
               json_integer_value(json_object_get(asset, "bytes")));
    }
    at->ended = json_is_null(next) || at->left == 0;
    return json_is_array(assets) && (at->ended || read_id(next, &at->after));
}

static bool list_page(const cli_session *session, api_call *call, const char *after, position *at) {
    char limit[24];
    snprintf(limit, sizeof limit, "%" PRIu64, FR_MIN(at->left, INT32_MAX));
    api_parameter query[] = {{"limit", limit}, {"after", after}};
    call->request =
        (api_request){.method = "GET", .path = "/v1/assets", .query = query, .query_count = FR_COUNT(query)};
    if (!cli_send(session, call))
        return false;
    io_bytes body = call->response.body.count ? call->response.body.items[0] : io_bytes_of("");
    json_t *page = json_loadb(body.data, body.size, 0, NULL);
    bool printed = print_page(page, at);
    json_decref(page);
    if (!printed)
        return io_fail(&call->context, IO_UNREADABLE, "the answer is not a list of assets; check --server");
    return fflush(stdout) == 0 ||
           io_fail(&call->context, IO_UNREADABLE, "cannot write the list: %s", strerror(errno));
}

bool cli_list_assets(const cli_session *session) {
    const cli_options *options = session->options;
    position at = {.left = options->limit ? options->limit : UINT64_MAX};
    bool listed = true;
    for (const char *after = cli_parameter(options, "after"); listed && !at.ended; after = at.after.text) {
        api_call *call = cli_call_create(session);
        listed = list_page(session, call, after ? after : "", &at);
        if (!listed)
            cli_complain("%s", cli_error_text(&call->context.job.error).text);
        api_call_destroy(call);
    }
    return listed;
}
