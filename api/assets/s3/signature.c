#include "assets/s3/signature.h"

#include <nettle/base16.h>
#include <nettle/base64.h>
#include <nettle/md5.h>

#include "sha256.h"

static const char ALGORITHM[] = "AWS4-HMAC-SHA256";

static api_s3_hash in_hex(const uint8_t digest[SHA256_DIGEST_SIZE]) {
    api_s3_hash hash = {0};
    base16_encode_update(hash.text, SHA256_DIGEST_SIZE, digest);
    return hash;
}

api_s3_hash api_s3_hash_of(const io_buffer_list *content) {
    struct sha256_ctx state;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&state);
    for (size_t i = 0; i < content->count; i++)
        sha256_update(&state, content->items[i].size, (const uint8_t *)content->items[i].data);
    api_sha256_digest(&state, digest);
    return in_hex(digest);
}

api_s3_md5 api_s3_md5_of(const io_buffer_list *content) {
    struct md5_ctx state;
    uint8_t digest[MD5_DIGEST_SIZE];
    md5_init(&state);
    for (size_t i = 0; i < content->count; i++)
        md5_update(&state, content->items[i].size, (const uint8_t *)content->items[i].data);
#if NETTLE_VERSION_MAJOR >= 4
    md5_digest(&state, digest);
#else
    md5_digest(&state, sizeof digest, digest);
#endif
    api_s3_md5 md5 = {0};
    base64_encode_raw(md5.text, sizeof digest, digest);
    return md5;
}

/* `digest` may be the key. */
static void hmac(const void *key, size_t key_size, const char *text, uint8_t digest[SHA256_DIGEST_SIZE]) {
    struct hmac_sha256_ctx state;
    hmac_sha256_set_key(&state, key_size, key);
    hmac_sha256_update(&state, strlen(text), (const uint8_t *)text);
    api_hmac_sha256_digest(&state, digest);
}

/* The "canonical request" is hashed into the "string to sign", which is signed with a key for this day, region
 * and service. `names` and `lines` are those of the signed headers. */
static const char *authorization(io_context *context, const api_s3_settings *settings,
                                 const api_s3_message *message, const char *stamp, const char *names,
                                 const char *lines) {
    const char *canonical = io_printf(context, "%s\n%s\n%s\n%s\n%s\n%s", message->method, message->path,
                                      message->query, lines, names, message->body.text);
    const char *day = io_printf(context, "%.8s", stamp);
    const char *scope = io_printf(context, "%.8s/%s/s3/aws4_request", stamp, settings->region);
    const char *secret = io_printf(context, "AWS4%s", settings->secret);
    if (!canonical || !day || !scope || !secret)
        return NULL;
    io_bytes hashed = io_bytes_of(canonical);
    io_buffer_list list = io_buffer_list_of(&hashed);
    const char *to_sign =
        io_printf(context, "%s\n%s\n%s\n%s", ALGORITHM, stamp, scope, api_s3_hash_of(&list).text);
    if (!to_sign)
        return NULL;

    const char *const chain[] = {settings->region, "s3", "aws4_request", to_sign};
    uint8_t digest[SHA256_DIGEST_SIZE];
    hmac(secret, strlen(secret), day, digest);
    for (size_t i = 0; i < FR_COUNT(chain); i++)
        hmac(digest, sizeof digest, chain[i], digest);
    return io_printf(context, "Authorization: %s Credential=%s/%s, SignedHeaders=%s, Signature=%s", ALGORITHM,
                     settings->key_id, scope, names, in_hex(digest).text);
}

bool api_s3_sign(io_context *context, const api_s3_settings *settings, const api_s3_message *message,
                 time_t now, const char *headers[API_S3_MAX_HEADERS + 1]) {
    char stamp[sizeof "20130524T000000Z"];
    strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", gmtime_r(&now, &(struct tm){0}));
    const char *const fields[][2] = {
        {"content-md5", message->md5.text}, /* sorted by name */
        {"host", settings->host},
        {"x-amz-content-sha256", message->body.text},
        {"x-amz-date", stamp},
        {"x-amz-security-token", settings->session_token ? settings->session_token : ""}};
    const char *names = "", *lines = "";
    size_t count = 0;
    for (size_t i = 0; i < FR_COUNT(fields); i++) {
        const char *name = fields[i][0], *value = fields[i][1];
        if (!*value)
            continue;
        names = io_printf(context, "%s%s%s", names, count ? ";" : "", name);
        lines = io_printf(context, "%s%s:%s\n", lines, name, value);
        headers[count] = io_printf(context, "%s: %s", name, value);
        if (!names || !lines || !headers[count++])
            return false;
    }
    headers[count] = settings->key_id ? authorization(context, settings, message, stamp, names, lines) : NULL;
    headers[count + 1] = NULL;
    return headers[count] || !settings->key_id;
}
