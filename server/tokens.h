/* The bearer tokens that the server accepts. */
#ifndef SERVER_TOKENS_H
#define SERVER_TOKENS_H

#include "flags/values.h"
#include "io/context.h"
#include "sha256.h"

enum { SERVER_MAX_TOKENS = 256, SERVER_TOKEN_NAME_SIZE = 33 };

typedef struct server_token {
    char name[SERVER_TOKEN_NAME_SIZE]; /* fit for a log and a label as it is */
    bool writes;                       /* it may also store, list and delete assets */
    uint8_t digest[SHA256_DIGEST_SIZE];
} server_token;

/* Zeroed, there are none. */
typedef struct server_tokens {
    server_token items[SERVER_MAX_TOKENS];
    size_t count;
} server_tokens;

/* Adds tokens that are written as NAME:render:SECRET or NAME:write:SECRET to a server_tokens. */
api_flag_reader server_flag_tokens;
/* As a flag's reader does, it returns NULL or what it would have taken. */
const char *server_tokens_add(server_tokens *tokens, io_bytes name, bool writes, io_bytes secret);

/* NULL if no token has that secret. The time that it takes tells nothing of the secrets. */
const server_token *server_tokens_find(const server_tokens *tokens, io_bytes secret);

#endif
