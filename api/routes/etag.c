#include "routes/etag.h"

#include <nettle/base16.h>
#include <nettle/memxor.h>

#include "conditions.h"
#include "sha256.h"

enum { TAG_BYTES = 16 };

static void mix_in(uint8_t sum[TAG_BYTES], const char *name, io_bytes value) {
    struct sha256_ctx hash;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&hash);
    sha256_update(&hash, strlen(name) + 1, (const uint8_t *)name);
    sha256_update(&hash, value.size, (const uint8_t *)value.data);
    api_sha256_digest(&hash, digest);
    memxor(sum, digest, TAG_BYTES);
}

static void add_header(api_call *call, const uint8_t sum[TAG_BYTES]) {
    char hex[2 * TAG_BYTES + 1] = "";
    base16_encode_update(hex, TAG_BYTES, sum);
    api_reply_header(call, "ETag", "\"%s\"", hex);
}

bool api_reply_etag(api_call *call, const char *asset_id) {
    const api_request *request = &call->request;
    uint8_t sum[TAG_BYTES] = {0};
    mix_in(sum, asset_id, io_bytes_of(FR_VERSION));
    for (const api_parameter *each = request->query; each < request->query + request->query_count; each++)
        if (each->name[0])
            mix_in(sum, each->name, io_bytes_of(each->value ? each->value : ""));
    add_header(call, sum);
    return api_conditions_hold(call);
}

void api_reply_document(api_call *call, const char *content_type, io_bytes bytes) {
    uint8_t sum[TAG_BYTES] = {0};
    mix_in(sum, content_type, bytes);
    add_header(call, sum);
    api_reply_body(call, content_type, bytes);
}
