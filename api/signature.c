#include "signature.h"

#include <nettle/base64.h>
#include <nettle/memops.h>

#include "sha256.h"

static const char NAME[] = "signature";
static const char BASE64URL[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

const char *api_flag_url_keys(const char *text, void *value) {
    static const char WANTED[] = "from 1 to 8 secrets, with commas between them";
    api_url_keys *keys = value;
    size_t before = keys->count;
    for (const char *at = text; *(at += strspn(at, ", \t\r\n")); at += strcspn(at, ",\n")) {
        if (keys->count == API_MAX_URL_KEYS)
            return WANTED;
        io_bytes secret = {at, strcspn(at, ",\n")};
        while (strchr(" \t\r", at[secret.size - 1]))
            secret.size--;
        keys->secrets[keys->count++] = secret;
    }
    return keys->count > before ? NULL : WANTED;
}

void api_sign(io_bytes secret, io_bytes target, char signature[API_SIGNATURE_LENGTH + 1]) {
    struct hmac_sha256_ctx hmac;
    uint8_t digest[SHA256_DIGEST_SIZE];
    hmac_sha256_set_key(&hmac, secret.size, (const uint8_t *)secret.data);
    hmac_sha256_update(&hmac, target.size, (const uint8_t *)target.data);
    api_hmac_sha256_digest(&hmac, digest);
    struct base64_encode_ctx encoder;
    base64url_encode_init(&encoder);
    size_t size = base64_encode_update(&encoder, signature, sizeof digest, digest);
    char last[BASE64_ENCODE_FINAL_LENGTH];
    base64_encode_final(&encoder, last);
    signature[size] = last[0]; /* the padding after it is left off */
    signature[size + 1] = 0;
}

api_signature api_judge_signature(const api_url_keys *keys, const char *target) {
    const char *equals = strrchr(target, '=');
    const char *offered = equals ? equals + 1 : "";
    bool has_form = strlen(offered) == API_SIGNATURE_LENGTH && !offered[strspn(offered, BASE64URL)];
    api_signature verdict = {.present = has_form || strstr(target, NAME)};
    if (!has_form || (size_t)(equals - target) <= strlen(NAME))
        return verdict;
    const char *separator = equals - strlen(NAME) - 1;
    io_bytes covered = {target, (size_t)(separator - target)};
    if (*separator != (memchr(covered.data, '?', covered.size) ? '&' : '?') ||
        strncmp(separator + 1, NAME, strlen(NAME)) != 0)
        return verdict;
    for (size_t i = 0; i < keys->count; i++) {
        char expected[API_SIGNATURE_LENGTH + 1];
        api_sign(keys->secrets[i], covered, expected);
        if (memeql_sec(expected, offered, API_SIGNATURE_LENGTH))
            verdict.key = i + 1;
    }
    return verdict;
}
