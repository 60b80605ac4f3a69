#include "mentions.h"

#include "api.h"

static bool expect(api_call *call, io_bytes text, bool certain) {
    api_asset_id id;
    if (!api_asset_id_parse(text, &id))
        return true;
    for (size_t i = 0; i < call->sources.part_count; i++) /* a file of the form may be named by its hash */
        if (io_bytes_are(call->sources.parts[i].name, id.text))
            return true;
    return fr_job_check(&call->context.job) && api_assets_expect(&call->context, &call->assets, &id, certain);
}

/* It looks between every two quotes, which spares it telling those that open from those that close. */
static bool expect_in_json(api_call *call, io_bytes text) {
    const char *quote = text.size ? memchr(text.data, '"', text.size) : NULL;
    for (const char *next; quote; quote = next) {
        next = memchr(quote + 1, '"', (size_t)(text.data + text.size - quote - 1));
        if (next && !expect(call, (io_bytes){quote + 1, (size_t)(next - quote - 1)}, false))
            return false;
    }
    return true;
}

/* A value of the query or the form is an id, or may be an object's JSON, as an environment is. */
static bool expect_in_value(api_call *call, io_bytes value) {
    return expect(call, value, false) && expect_in_json(call, value);
}

bool api_expect_mentioned_assets(api_call *call) {
    const api_request *request = &call->request;
    const api_route *route = call->route;
    /* A client that hears that an asset exists may not upload it, so that answer is never an old one. */
    bool certain = strcmp(route->path, "/v1/assets/{id}") == 0;
    bool expected = expect(call, call->path_id, certain) &&
                    (!route->takes_json || request->part_count || expect_in_json(call, request->body));
    for (size_t i = 0; expected && i < request->query_count; i++)
        expected = !request->query[i].value || expect_in_value(call, io_bytes_of(request->query[i].value));
    for (size_t i = 0; expected && i < request->part_count; i++) {
        const api_part *part = &request->parts[i];
        expected = strcmp(part->name, "request") == 0 ? expect_in_json(call, part->bytes)
                                                      : part->filename || expect_in_value(call, part->bytes);
    }
    return expected;
}
