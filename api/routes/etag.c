#include "routes/etag.h"

#include <nettle/base16.h>
#include <stdlib.h>

#include "accept.h"
#include "api.h"
#include "conditions.h"
#include "io/images/webp.h"
#include "schema/look.h"
#include "sha256.h"
#include "signature.h"

enum { MOST_OPTIONS = 64 }; /* more than a preview has keys */

/* No text holds a 0, so the parts cannot run together. */
static void add_text(struct sha256_ctx *hash, const char *text) {
    text = text ? text : "";
    sha256_update(hash, strlen(text) + 1, (const uint8_t *)text);
}

static struct sha256_ctx begin_tag(const char *kind, io_bytes subject) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    add_text(&hash, FR_VERSION);
    add_text(&hash, kind);
    sha256_update(&hash, subject.size, (const uint8_t *)subject.data);
    add_text(&hash, "");
    return hash;
}

static api_tag end_tag(struct sha256_ctx *hash) {
    uint8_t digest[SHA256_DIGEST_SIZE];
    api_sha256_digest(hash, digest);
    api_tag tag;
    memcpy(tag.bytes, digest, sizeof tag.bytes);
    return tag;
}

static void add_header(api_call *call, struct sha256_ctx *hash) {
    api_tag tag = end_tag(hash);
    char hex[2 * sizeof tag.bytes + 1] = "";
    base16_encode_update(hex, sizeof tag.bytes, tag.bytes);
    api_reply_header(call, "ETag", "\"%s\"", hex);
}

bool api_reply_etag(api_call *call, const char *asset_id) {
    struct sha256_ctx hash = begin_tag("description", io_bytes_of(asset_id));
    add_header(call, &hash);
    return api_conditions_hold(call);
}

static bool asks_for(const api_request *request, const char *format) {
    for (const api_parameter *each = request->query; each < request->query + request->query_count; each++)
        if (strcmp(each->name, "format") == 0 && each->value && strcmp(each->value, format) == 0)
            return true;
    return false;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const api_parameter *)a)->name, ((const api_parameter *)b)->name);
}

static void add_options(struct sha256_ctx *hash, const api_request *request) {
    api_parameter options[MOST_OPTIONS];
    size_t count = 0;
    for (size_t i = 0; i < request->query_count && count < MOST_OPTIONS; i++)
        if (request->query[i].name[0] && !api_is_access_parameter(request->query[i].name))
            options[count++] = request->query[i];
    qsort(options, count, sizeof *options, compare_names);
    for (size_t i = 0; i < count; i++) {
        add_text(hash, options[i].name);
        add_text(hash, options[i].value);
    }
    add_text(hash, "");
}

/* An environment that the query names is a built-in or an asset's hash, so the query covers it. */
static struct sha256_ctx hash_preview(const api_call *call, io_bytes id) {
    const api_request *request = &call->request;
    struct sha256_ctx hash = begin_tag("preview", id);
    add_options(&hash, request);
    add_text(&hash, api_look_names[call->service->options.preview_look]);
    bool negotiates_webp = asks_for(request, "auto") && api_accepts_by_name(request->accept, "image/webp");
    /* What a lossy WebP decodes to is up to its encoder. */
    int webp_version = negotiates_webp || asks_for(request, "webp") ? io_webp_encoder_version() : 0;
    sha256_update(&hash, sizeof webp_version, (const uint8_t *)&webp_version);
    return hash;
}

bool api_reply_preview_etag(api_call *call, const char *asset_id) {
    struct sha256_ctx hash = hash_preview(call, io_bytes_of(asset_id));
    add_header(call, &hash);
    return api_conditions_hold(call);
}

bool api_identify_preview(const api_call *call, api_tag *question) {
    const api_request *request = &call->request;
    /* A stream is sent as it is drawn, at the pace of its one reader. */
    if (!call->route->cacheable || request->body.size || request->query_count > MOST_OPTIONS ||
        asks_for(request, "tar"))
        return false;
    struct sha256_ctx hash = hash_preview(call, call->path_id);
    add_text(&hash, request->if_match ? "If-Match" : NULL);
    add_text(&hash, request->if_match);
    add_text(&hash, request->if_none_match);
    *question = end_tag(&hash);
    return true;
}

void api_reply_document(api_call *call, const char *content_type, io_bytes bytes) {
    struct sha256_ctx hash = begin_tag(content_type, bytes);
    add_header(call, &hash);
    api_reply_body(call, content_type, bytes);
}
