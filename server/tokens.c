#include "tokens.h"

#include <ctype.h>
#include <nettle/memops.h>

static const char BETWEEN[] = ", \t\r\n";

static void digest(io_bytes secret, uint8_t hash[SHA256_DIGEST_SIZE]) {
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, secret.size, (const uint8_t *)secret.data);
    api_sha256_digest(&state, hash);
}

/* Digests have one length, so the time tells nothing of where or whether the lengths differ. */
const server_token *server_tokens_find(const server_tokens *tokens, io_bytes secret) {
    uint8_t offered[SHA256_DIGEST_SIZE];
    digest(secret, offered);
    const server_token *found = NULL;
    for (const server_token *each = tokens->items; each < tokens->items + tokens->count; each++)
        if (memeql_sec(offered, each->digest, sizeof offered))
            found = each;
    return found;
}

static bool is_name(io_bytes name) {
    for (size_t i = 0; i < name.size; i++)
        if (!isalnum((unsigned char)name.data[i]) && !strchr("-_.", name.data[i]))
            return false;
    return name.size > 0 && name.size < SERVER_TOKEN_NAME_SIZE;
}

static bool is_secret(io_bytes secret) {
    for (size_t i = 0; i < secret.size; i++)
        if (!isgraph((unsigned char)secret.data[i]))
            return false;
    return secret.size > 0;
}

const char *server_tokens_add(server_tokens *tokens, io_bytes name, bool writes, io_bytes secret) {
    if (!is_name(name))
        return "tokens whose names are 1 to 32 letters, digits, dots, dashes or underscores";
    if (!is_secret(secret))
        return "tokens whose secrets are one or more ASCII characters";
    if (server_tokens_find(tokens, secret))
        return "tokens whose secrets differ from each other, and from that of --token";
    if (tokens->count == SERVER_MAX_TOKENS)
        return "at most 256 tokens, with that of --token";
    server_token *added = &tokens->items[tokens->count++];
    *added = (server_token){.writes = writes};
    memcpy(added->name, name.data, name.size);
    digest(secret, added->digest);
    return NULL;
}

const char *server_flag_tokens(const char *text, void *value) {
    static const char WANTED[] = "NAME:render:SECRET or NAME:write:SECRET, with commas between several";
    if (!text[strspn(text, BETWEEN)])
        return WANTED;
    for (const char *at = text; *(at += strspn(at, BETWEEN)); at += strcspn(at, BETWEEN)) {
        io_bytes name = {at, strcspn(at, ":, \t\r\n")};
        io_bytes rest = {at + name.size, strcspn(at + name.size, BETWEEN)};
        bool writes = io_bytes_start_with(rest, ":write:");
        if (!writes && !io_bytes_start_with(rest, ":render:"))
            return WANTED;
        size_t skipped = strlen(writes ? ":write:" : ":render:");
        const char *wanted =
            server_tokens_add(value, name, writes, (io_bytes){rest.data + skipped, rest.size - skipped});
        if (wanted)
            return wanted;
    }
    return NULL;
}
