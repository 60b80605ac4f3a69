#include "sign.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "assets/id.h"
#include "console.h"

static const char ASSETS[] = "/v1/assets/";

/* A browser escapes spaces, quotes and the like before it sends a URL, which would break the signature. */
static void put_escaped(FILE *file, const char *text, const char *kept) {
    for (const char *at = text; *at; at++)
        if (isalnum((unsigned char)*at) || strchr("-._~,", *at) || strchr(kept, *at))
            fputc(*at, file);
        else
            fprintf(file, "%%%02X", (unsigned char)*at);
}

static bool has_parameter(const char *url, const char *name) {
    for (const char *at = strchr(url, '?'); at; at = strchr(at + 1, '&'))
        if (io_bytes_are((io_bytes){at + 1, strcspn(at + 1, "=&")}, name))
            return true;
    return false;
}

static bool is_preview(const char *path) {
    if (!path)
        return false;
    io_bytes id = {path + strlen(ASSETS), strcspn(path + strlen(ASSETS), "/?")};
    const char *rest = id.data + id.size;
    return api_asset_id_parse(id, &(api_asset_id){0}) &&
           io_bytes_are((io_bytes){rest, strcspn(rest, "?")}, "/preview");
}

/* The path and the query that the server will see. `path` is NULL if the input is an id. */
static void put_target(FILE *file, const cli_options *options, const char *input, const char *path,
                       uint64_t expires) {
    if (path)
        put_escaped(file, path, "/?&=%+:;@!$()*");
    else
        fprintf(file, "%s%s/preview", ASSETS, input);
    char separator = path && strchr(path, '?') ? '&' : '?';
    for (size_t i = 0; i < options->parameter_count; i++, separator = '&') {
        fprintf(file, "%c%s=", separator, options->parameters[i].name);
        put_escaped(file, options->parameters[i].value, "");
    }
    if (expires)
        fprintf(file, "%cexpires=%" PRIu64, separator, expires);
}

static const char *find_repeated(const cli_options *options, const char *url, uint64_t expires) {
    for (size_t i = 0; i < options->parameter_count; i++)
        if (has_parameter(url, options->parameters[i].name))
            return options->parameters[i].name;
    return expires && has_parameter(url, "expires") ? "expires"
           : has_parameter(url, "signature")        ? "signature"
                                                    : NULL;
}

static bool sign_one(const cli_options *options, const char *input, uint64_t expires) {
    const char *path = strstr(input, ASSETS);
    if (!is_preview(path) && !api_asset_id_parse(io_bytes_of(input), &(api_asset_id){0})) {
        cli_complain(
            "%s: only a stored asset's preview can be signed; give the asset's id, which \"frusta info "
            "FILE\" prints, or a URL that ends in /v1/assets/ID/preview and any query",
            input);
        return false;
    }
    const char *repeated = find_repeated(options, input, expires);
    if (repeated) {
        cli_complain("%s: the URL has `%s` already; take it out", input, repeated);
        return false;
    }
    char *target = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&target, &size);
    if (file)
        put_target(file, options, input, path, expires);
    if (!file || fclose(file) != 0) {
        cli_complain("%s", "out of memory");
        free(target);
        return false;
    }
    char signature[API_SIGNATURE_LENGTH + 1];
    api_sign(options->url_keys.secrets[0], (io_bytes){target, size}, signature);
    io_bytes base =
        path && path != input ? (io_bytes){input, (size_t)(path - input)} : io_bytes_of(options->server ?: "");
    while (base.size && base.data[base.size - 1] == '/')
        base.size--;
    printf("%.*s%s%csignature=%s\n", (int)base.size, base.data, target, strchr(target, '?') ? '&' : '?',
           signature);
    free(target);
    return true;
}

bool cli_sign(const cli_options *options) {
    uint64_t expires = options->expires_in ? (uint64_t)time(NULL) + options->expires_in : options->expires;
    bool all_signed = true;
    for (size_t i = 0; i < options->input_count; i++)
        all_signed &= sign_one(options, options->inputs[i], expires);
    if (fflush(stdout) == 0)
        return all_signed;
    cli_complain("%s", "standard output cannot be written");
    return false;
}
