/* frustad's settings, from its flags and their variables. */
#ifndef SERVER_SETTINGS_H
#define SERVER_SETTINGS_H

#include <stdio.h>

#include "addresses.h"
#include "frusta/look.h"
#include "signature.h"
#include "tokens.h"

typedef struct server_settings {
    const char *host;
    uint64_t port;
    uint64_t threads; /* 0 for the usable CPUs */
    fr_simd simd;
    fr_look look;
    const char *asset_dir; /* NULL for none, as for the token and the origins */
    const char *asset_store;
    uint64_t asset_quota, cache_size;
    const char *token;
    server_tokens tokens; /* with `token`, under the name "default" */
    api_url_keys url_keys;
    server_networks trusted_proxies;
    uint64_t max_age; /* seconds */
    const char *cors_origin;
    uint64_t queue, max_connections;
    double timeout; /* seconds */
    io_limits limits;
    bool health_check, help, version;
} server_settings;

/* A flag wins over its variable. The strings stay those of `arguments` and the environment. */
bool server_settings_read(server_settings *settings, fr_job *job, int count, char **arguments);

void server_settings_help(FILE *file);

#endif
