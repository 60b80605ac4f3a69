/* GET /v1/assets. */
#include "routes/routes.h"
#include "schema/body.h"
#include "schema/parameters.h"

static const char *const asset_list_query_keys[] = {"limit", "after", NULL};

enum { LONGEST_PAGE = 1000 };

/* `after` is read from the query itself, since an id such as "12e4..." would pass for a number. It may be
 * empty, as in a script's first turn round a loop. */
static bool read_query(api_call *call, api_asset_page *page) {
    const api_request *request = &call->request;
    io_field query;
    int64_t limit = LONGEST_PAGE;
    if (!api_parse_parameters(&call->context, request->query, request->query_count, "the query",
                              asset_list_query_keys, &query) ||
        !io_read_integer(io_member(&query, "limit"), 1, INT32_MAX, &limit))
        return false;
    page->limit = (size_t)FR_MIN(limit, LONGEST_PAGE);
    for (const api_parameter *each = request->query; each < request->query + request->query_count; each++)
        if (strcmp(each->name, "after") == 0 && each->value && each->value[0] &&
            !api_asset_id_parse(io_bytes_of(each->value), &page->after))
            return io_invalid(io_member(&query, "after"),
                              "`after` must be an asset id, not \"%.80s\"; give the `next` of the page before",
                              each->value);
    return true;
}

bool api_route_asset_list(api_call *call) {
    io_context *context = &call->context;
    api_asset_page page = {0};
    if (!read_query(call, &page) || !(page.assets = io_alloc(context, page.limit, sizeof *page.assets)) ||
        !api_assets_list(context, call->sources.assets, &page))
        return false;
    io_writer writer = {.job = &context->job};
    io_begin_object(&writer, NULL);
    io_begin_array(&writer, "assets");
    for (const api_listed_asset *each = page.assets; each < page.assets + page.count; each++) {
        io_begin_object(&writer, NULL);
        io_write_string(&writer, "id", each->id.text);
        io_write_integer(&writer, "bytes", (int64_t)each->bytes);
        io_end_object(&writer);
    }
    io_end_array(&writer);
    if (page.more)
        io_write_string(&writer, "next", page.assets[page.count - 1].id.text);
    else
        io_write_null(&writer, "next");
    io_end_object(&writer);
    api_reply_header(call, "Cache-Control", "no-store");
    return api_reply_json(call, &writer);
}
