#include "routes/etag.h"

#include <nettle/base16.h>
#include <nettle/memxor.h>
#include <stdio.h>

#include "sha256.h"

enum { TAG_BYTES = 16 };

static void mix_in(uint8_t sum[TAG_BYTES], const char *name, const char *value) {
    struct sha256_ctx hash;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&hash);
    sha256_update(&hash, strlen(name) + 1, (const uint8_t *)name);
    sha256_update(&hash, strlen(value), (const uint8_t *)value);
    api_sha256_digest(&hash, digest);
    memxor(sum, digest, TAG_BYTES);
}

bool api_reply_etag(api_call *call, const char *asset_id) {
    const api_request *request = &call->request;
    uint8_t sum[TAG_BYTES] = {0};
    mix_in(sum, asset_id, FR_VERSION);
    for (const api_parameter *each = request->query; each < request->query + request->query_count; each++)
        if (each->name[0])
            mix_in(sum, each->name, each->value ? each->value : "");
    char hex[2 * TAG_BYTES + 1] = "";
    base16_encode_update(hex, sizeof sum, sum);
    char tag[sizeof hex + 2];
    snprintf(tag, sizeof tag, "\"%s\"", hex);
    api_reply_header(call, "ETag", "%s", tag);
    /* A tag holds no quote, so finding it anywhere in the list, after "W/" or not, is the weak comparison. */
    return request->if_none_match &&
           (strstr(request->if_none_match, tag) || strcmp(request->if_none_match, "*") == 0);
}
