#include "settings.h"

#include <ctype.h>
#include <stdlib.h>

#include "flags/values.h"
#include "pool/machine.h"
#include "service.h"

typedef struct flag {
    const char *name;
    const char *value_name; /* NULL for a switch */
    api_flag_reader *read;
    size_t offset;
    const char *help;
    bool flag_only; /* it has no variable */
} flag;

#define SETTING(member) .offset = offsetof(server_settings, member), .help

static const flag FLAGS[] = {
    {"--host", "ADDRESS", api_flag_text, SETTING(host) = "listen here; 0.0.0.0 or :: for all (127.0.0.1)"},
    {"--port", "PORT", api_flag_port, SETTING(port) = "0 takes a free one (8080)"},
    {"--threads", "COUNT", api_flag_threads, SETTING(threads) = "workers (the usable CPUs)"},
    {"--simd", "SET", api_flag_simd, SETTING(simd) = "baseline, avx2 or avx512 (best)"},
    {"--look", "NAME", api_flag_look, SETTING(look) = "of previews: plain, studio or traced (plain)"},
    {"--asset-dir", "FOLDER", api_flag_text, SETTING(asset_dir) = "keep uploads here; replicas may share it"},
    {"--asset-store", "URL", api_flag_text,
     SETTING(asset_store) = "or here: s3://BUCKET/PREFIX, by the AWS_* variables"},
    {"--asset-quota", "SIZE", api_flag_size, SETTING(asset_quota) = "the most that the folder holds (10G)"},
    {"--cache-size", "SIZE", api_flag_size, SETTING(cache_size) = "prepared assets in memory (512M)"},
    {"--token", "TEXT", api_flag_token, SETTING(token) = "require \"Authorization: Bearer TEXT\""},
    {"--tokens", "LIST", server_flag_tokens,
     SETTING(tokens) = "several, by commas: NAME:render:TEXT or NAME:write:TEXT"},
    {"--url-key", "SECRETS", api_flag_url_keys,
     SETTING(url_keys) = "accept preview URLs signed with any of these, by commas"},
    {"--max-age", "SECONDS", api_flag_length, SETTING(max_age) = "that a cache may keep a preview (86400)"},
    {"--trusted-proxies", "LIST", server_flag_networks,
     SETTING(trusted_proxies) = "believe X-Forwarded-For from these addresses or ranges"},
    {"--cors-origin", "ORIGINS", api_flag_origins,
     SETTING(cors_origin) = "sites whose pages may call, by commas, or *"},
    {"--queue", "COUNT", api_flag_length, SETTING(queue) = "requests that may wait for a worker (256)"},
    {"--timeout", "SECONDS", api_flag_seconds,
     SETTING(timeout) = "for a request's work, and for a slow client (30)"},
    {"--max-body", "SIZE", api_flag_size, SETTING(limits.max_body) = "of a request (256M)"},
    {"--max-json", "SIZE", api_flag_size, SETTING(limits.max_json) = "of a JSON text (64M)"},
    {"--max-pixels", "COUNT", api_flag_count, SETTING(limits.max_pixels) = "over all frames (128M)"},
    {"--max-triangles", "COUNT", api_flag_count,
     SETTING(limits.max_triangles) = "in a request, instances included (100M)"},
    {"--max-memory", "SIZE", api_flag_size,
     SETTING(limits.max_memory) = "cache and requests (3/4 of the cgroup or machine)"},
    {"--max-connections", "COUNT", api_flag_count,
     SETTING(max_connections) = "past it, the nearest to timing out is closed (4096)"},
    {"--health-check", NULL, api_flag_switch,
     SETTING(health_check) = "probe the server at --host and --port; exit 0 or 1"},
    {"--version", NULL, api_flag_switch, SETTING(version) = "print the version", .flag_only = true},
    {"--help", NULL, api_flag_switch, SETTING(help) = "print this text", .flag_only = true},
};

void server_settings_help(FILE *file) {
    fputs("usage: frustad [FLAG...]\n\n"
          "Renders 3D scenes and model files over HTTP, with no GPU. Defaults are in brackets.\n\n",
          file);
    for (const flag *each = FLAGS; each < FLAGS + FR_COUNT(FLAGS); each++)
        fprintf(file, "  %s %-*s %s\n", each->name, 23 - (int)strlen(each->name),
                each->value_name ? each->value_name : "", each->help);
    fputs("\nEach setting has a variable too: --asset-dir is FRUSTA_ASSET_DIR. The flag wins.\n"
          "K, M, G and T are powers of 1024 in a SIZE, and of 1000 in a COUNT.\n"
          "Logs go to standard error. SIGTERM finishes the accepted requests and exits.\n\n"
          "example:\n"
          "  frustad --port 8080 &\n"
          "  curl --data-binary @bunny.obj localhost:8080/v1/preview -o bunny.png\n",
          file);
}

static const flag *find_flag(io_bytes name) {
    if (io_bytes_are(name, "-h"))
        name = io_bytes_of("--help");
    for (const flag *each = FLAGS; each < FLAGS + FR_COUNT(FLAGS); each++)
        if (io_bytes_are(name, each->name))
            return each;
    return NULL;
}

static bool is_secret(const flag *which) {
    return which->read == api_flag_token || which->read == server_flag_tokens ||
           which->read == api_flag_url_keys;
}

/* `source` is the flag or the variable, as the user wrote it. */
static bool set(server_settings *settings, fr_job *job, const flag *which, const char *source,
                const char *text) {
    const char *wanted = which->read(text, (char *)settings + which->offset);
    if (wanted && is_secret(which)) /* a secret is not repeated */
        return fr_fail(job, FR_INVALID_VALUE, NULL, "%s must be %s", source, wanted);
    if (wanted)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "%s must be %s, not \"%s\"", source, wanted, text);
    return true;
}

static bool read_flags(server_settings *settings, fr_job *job, int count, char **arguments, bool *given) {
    for (int i = 1; i < count; i++) {
        io_bytes name = {arguments[i], strcspn(arguments[i], "=")};
        const flag *found = find_flag(name);
        if (!found)
            return fr_fail(job, FR_INVALID_VALUE, NULL, "there is no flag \"%.*s\"; --help lists them",
                           IO_SHOWN(name));
        const char *text = "1";
        if (name.data[name.size] == '=')
            text = name.data + name.size + 1;
        else if (found->value_name && (i + 1 == count || find_flag(io_bytes_of(arguments[i + 1]))))
            return fr_fail(job, FR_INVALID_VALUE, NULL, "%s needs a value: %s %s", found->name, found->name,
                           found->value_name);
        else if (found->value_name)
            text = arguments[++i];
        if (!set(settings, job, found, found->name, text))
            return false;
        given[found - FLAGS] = true;
    }
    return true;
}

/* An empty variable counts as unset, except a secret: one that got lost must not open the door. */
static bool read_variable(server_settings *settings, fr_job *job, const flag *which) {
    char name[64];
    snprintf(name, sizeof name, "FRUSTA_%s", which->name + 2);
    for (char *at = name; *at; at++)
        *at = (char)(*at == '-' ? '_' : toupper(*at));
    const char *text = getenv(name);
    return !text || (!*text && !is_secret(which)) || set(settings, job, which, name, text);
}

static bool check_storage(const server_settings *settings, fr_job *job) {
    if (settings->asset_store && settings->asset_dir)
        return fr_fail(
            job, FR_INVALID_VALUE, NULL,
            "give --asset-store or --asset-dir, not both; an empty FRUSTA_ASSET_DIR counts as unset");
    return !settings->asset_store || settings->asset_quota == API_DEFAULT_ASSET_QUOTA ||
           fr_fail(job, FR_INVALID_VALUE, NULL,
                   "--asset-quota holds for a folder only; set a bucket's quota at its store");
}

bool server_settings_read(server_settings *settings, fr_job *job, int count, char **arguments) {
    *settings = (server_settings){.host = "127.0.0.1",
                                  .port = 8080,
                                  .asset_quota = API_DEFAULT_ASSET_QUOTA,
                                  .cache_size = API_DEFAULT_CACHE_SIZE,
                                  .max_age = 86400,
                                  .queue = 256,
                                  .max_connections = 4096,
                                  .timeout = 30,
                                  .limits = io_default_limits()};
    settings->limits.max_memory = fr_usable_memory(FR_CGROUP_ROOT, FR_CGROUP_MEMBERSHIP) / 4 * 3;
    bool given[FR_COUNT(FLAGS)] = {0};
    if (!read_flags(settings, job, count, arguments, given))
        return false;
    for (size_t i = 0; i < FR_COUNT(FLAGS) && !settings->help && !settings->version; i++)
        if (!given[i] && !FLAGS[i].flag_only && !read_variable(settings, job, &FLAGS[i]))
            return false;
    const char *wanted = settings->token ? server_tokens_add(&settings->tokens, io_bytes_of("default"), true,
                                                             io_bytes_of(settings->token))
                                         : NULL;
    return wanted ? fr_fail(job, FR_INVALID_VALUE, NULL, "--tokens must be %s", wanted)
                  : check_storage(settings, job);
}
