/* GET /openapi.json, and GET /schemas/{id}, which is made from it. */
#include <stdio.h>

#include "errors.h"
#include "io/json/parse.h"
#include "routes/etag.h"
#include "routes/routes.h"

/* api/openapi.json, compiled in by the build. */
extern const io_bytes api_openapi_document;

bool api_route_openapi(api_call *call) {
    api_reply_document(call, "application/json", api_openapi_document);
    return true;
}

typedef struct document {
    fr_job *job;
    fr_buffer text;
} document;

static bool append(document *written, const char *text) {
    return fr_buffer_append(&written->text, written->job, text, strlen(text));
}

/* jansson writes a string that needs no escapes in one piece, so a reference is seen whole. */
static int append_piece(const char *piece, size_t size, void *user) {
    static const char COMPONENTS[] = "#/components/schemas/";
    document *written = user;
    size_t moved = io_bytes_start_with((io_bytes){piece, size}, COMPONENTS) ? strlen(COMPONENTS) : 0;
    bool ok = (!moved || append(written, "#/$defs/")) &&
              fr_buffer_append(&written->text, written->job, piece + moved, size - moved);
    return ok ? 0 : -1;
}

/* An editor reads a document's root and ignores a fragment, so the root refers to the request. */
static bool write_schema(document *written, const json_t *schemas, const char *name) {
    return append(written, "{\"$schema\": \"https://json-schema.org/draft/2020-12/schema\", ") &&
           append(written, "\"$ref\": \"#/$defs/") && append(written, name) &&
           append(written, "\", \"$defs\": ") &&
           (json_dump_callback(schemas, append_piece, written, JSON_REAL_PRECISION(15)) == 0 ||
            fr_fail(written->job, FR_OUT_OF_MEMORY, NULL, "there is no memory for the schema")) &&
           append(written, "}\n");
}

bool api_route_schema(api_call *call) {
    io_context *context = &call->context;
    io_bytes file = call->path_id;
    io_field root;
    if (!io_parse_json(context, &context->arena, api_openapi_document, "openapi.json", &root))
        return false;
    const json_t *schemas = json_object_get(json_object_get(root.json, "components"), "schemas");
    size_t stem = strcspn(file.data, ".");
    char name[96];
    snprintf(name, sizeof name, "%.*s_request", IO_SHOWN(((io_bytes){file.data, stem})));
    if (strcmp(file.data + stem, ".json") != 0 || !json_object_get(schemas, name))
        return io_fail(context, API_NOT_FOUND,
                       "there is no schema %.*s; name a route that takes JSON, as in /schemas/render.json",
                       IO_SHOWN(file));
    document written = {.job = &context->job};
    if (!write_schema(&written, schemas, name)) {
        fr_free(written.text.data);
        return false;
    }
    if (!io_adopt(context, written.text.data))
        return false;
    api_reply_document(call, "application/schema+json", (io_bytes){written.text.data, written.text.size});
    return true;
}
