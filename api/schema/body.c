#include "schema/body.h"

#include <ctype.h>
#include <inttypes.h>

#include "io/json/mistakes.h"
#include "io/json/parse.h"
#include "io/text/encoding.h"

static bool check_start(io_context *context, io_bytes text) {
    io_bytes rest = text;
    while (rest.size && isspace((unsigned char)rest.data[0]))
        rest = (io_bytes){rest.data + 1, rest.size - 1};
    if (io_bytes_start_with(rest, "{"))
        return true;
    const char *mistake = io_mistake_at_start(rest);
    if (mistake)
        return io_fail_at_line(context, IO_UNREADABLE, io_text_line(text, rest.data),
                               "the request is not a JSON object: %s", mistake);
    return io_fail_at_line(context, IO_UNREADABLE, 1,
                           "the request is not a JSON object; send one (with curl, -d @file.json), or post "
                           "a model file to /v1/preview");
}

bool api_parse_request(api_call *call, io_field *root) {
    io_context *context = &call->context;
    const api_part *part = api_find_part(call, "request");
    if (call->request.part_count && !part)
        return io_fail(context, IO_UNREADABLE, "the form has no part named `request`; put the JSON in one");
    io_bytes text = part ? part->bytes : call->request.body;
    if (text.size == 0)
        return io_fail(context, IO_UNREADABLE, "the request is empty; send a JSON object as the body");
    if (text.size > context->limits.max_json)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "the JSON has %zu bytes, over the limit of %" PRIu64
                       "; upload large meshes as assets, or raise --max-json",
                       text.size, context->limits.max_json);
    if (io_bytes_start_with(text, "\x1f\x8b"))
        return io_fail(context, IO_UNREADABLE,
                       "the request is compressed with gzip; send it with \"Content-Encoding: gzip\"");
    return io_text_decode(&context->job, &context->arena, text, &text) && check_start(context, text) &&
           io_parse_request_json(context, text, root);
}

bool api_reply_json(api_call *call, io_writer *writer) {
    call->response.content_type = "application/json";
    return io_write_out(&call->context, writer, &call->response.body);
}
