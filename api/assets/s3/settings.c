#include "assets/s3/settings.h"

#include <stdio.h>
#include <stdlib.h>

#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

enum {
    LONGEST_PREFIX = 900, /* a key may have 1,024 bytes */
    DEFAULT_ATTEMPTS = 3,
    MOST_ATTEMPTS = 100
};

const char *api_s3_encode(io_context *context, const char *text, bool is_path) {
    char *encoded = io_alloc(context, 3 * strlen(text) + 1, 1), *at = encoded;
    if (!encoded)
        return NULL;
    for (; *text; text++)
        if (strchr(LETTERS_AND_DIGITS "-._~", *text) || (is_path && *text == '/'))
            *at++ = *text;
        else
            at += snprintf(at, sizeof "%00", "%%%02X", (uint8_t)*text);
    *at = 0;
    return encoded;
}

/* An empty variable counts as unset. A secret that was read from a file often ends in a newline, which is
 * dropped; anything else that could not stand in a header is an error. `value` stays if it is set already. */
static bool read_variable(io_context *context, const char *name, const char **value) {
    static const char space[] = " \t\r\n";
    const char *text = getenv(name);
    if (*value || !text || !*(text += strspn(text, space)))
        return true;
    size_t size = 0;
    while (text[size] > ' ' && text[size] <= '~')
        size++;
    if (text[size + strspn(text + size, space)])
        return io_fail(context, FR_INVALID_VALUE, "%s must be printable ASCII with no space in it", name);
    *value = io_printf(context, "%.*s", (int)size, text);
    return *value != NULL;
}

static io_bytes without_last_slashes(const char *text) {
    io_bytes bytes = io_bytes_of(text);
    while (bytes.size && text[bytes.size - 1] == '/')
        bytes.size--;
    return bytes;
}

static bool read_url(io_context *context, const char *url, const char **bucket, const char **prefix) {
    const char *name = io_bytes_start_in_any_case(io_bytes_of(url), "s3://") ? url + strlen("s3://") : "";
    size_t size = strspn(name, LETTERS_AND_DIGITS "-._");
    if (size == 0 || name[0] == '.' || (name[size] && name[size] != '/'))
        return io_fail(context, FR_INVALID_VALUE,
                       "\"%.100s\" does not name a bucket; write s3://BUCKET or s3://BUCKET/PREFIX, and give "
                       "the server's address in AWS_ENDPOINT_URL",
                       url);
    io_bytes rest = without_last_slashes(name + size);
    const char *rooted = io_printf(context, "%.*s/", (int)rest.size, rest.data);
    *bucket = io_printf(context, "%.*s", (int)size, name);
    if (!rooted || !*bucket)
        return false;
    *prefix = rooted + 1;
    return (rest.size <= LONGEST_PREFIX && !strstr(rooted, "//") && !strstr(rooted, "/./") &&
            !strstr(rooted, "/../")) ||
           io_fail(
               context, FR_INVALID_VALUE,
               "the prefix of %.100s must have at most %d bytes, and no part that is empty, \".\" or \"..\"",
               url, LONGEST_PREFIX);
}

static bool read_credentials(io_context *context, api_s3_settings *settings) {
    if (!read_variable(context, "AWS_ACCESS_KEY_ID", &settings->key_id) ||
        !read_variable(context, "AWS_SECRET_ACCESS_KEY", &settings->secret) ||
        !read_variable(context, "AWS_SESSION_TOKEN", &settings->session_token))
        return false;
    return !settings->key_id == !settings->secret ||
           io_fail(context, FR_INVALID_VALUE,
                   "%s is not set; set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
                   settings->key_id ? "AWS_SECRET_ACCESS_KEY" : "AWS_ACCESS_KEY_ID");
}

static bool read_region(io_context *context, const char **region) {
    if (!read_variable(context, "AWS_REGION", region) || !read_variable(context, "AWS_DEFAULT_REGION", region))
        return false;
    if (!*region)
        *region = "us-east-1";
    return !(*region)[strspn(*region, LETTERS_AND_DIGITS "-_")] ||
           io_fail(context, FR_INVALID_VALUE, "AWS_REGION must be a name such as eu-west-1, not \"%.60s\"",
                   *region);
}

static bool read_attempts(io_context *context, int *attempts) {
    const char *text = NULL;
    char *end = NULL;
    if (!read_variable(context, "AWS_MAX_ATTEMPTS", &text))
        return false;
    long count = text ? strtol(text, &end, 10) : DEFAULT_ATTEMPTS;
    if (text && (*end || count < 1 || count > MOST_ATTEMPTS))
        return io_fail(context, FR_INVALID_VALUE, "AWS_MAX_ATTEMPTS must be from 1 to %d, not \"%.60s\"",
                       MOST_ATTEMPTS, text);
    *attempts = (int)count;
    return true;
}

/* The bucket goes into the path, which every store understands and which needs no wildcard in DNS. */
static bool use_endpoint(io_context *context, const char *endpoint, const char *bucket,
                         api_s3_settings *settings) {
    io_bytes text = io_bytes_of(endpoint);
    settings->scheme = io_bytes_start_in_any_case(text, "https://")  ? "https"
                       : io_bytes_start_in_any_case(text, "http://") ? "http"
                                                                     : NULL;
    const char *host = settings->scheme ? endpoint + strlen(settings->scheme) + strlen("://") : "";
    size_t size = strspn(host, LETTERS_AND_DIGITS "-._:[]");
    io_bytes path = without_last_slashes(host + size);
    if (size == 0 || (host[size] && host[size] != '/') ||
        path.data[strspn(path.data, LETTERS_AND_DIGITS "-._~/")])
        return io_fail(context, FR_INVALID_VALUE, /* not repeated, as it may hold a password */
                       "AWS_ENDPOINT_URL must be an address such as https://s3.example.com or "
                       "http://127.0.0.1:8333, with no user name or query");
    settings->host = io_printf(context, "%.*s", (int)size, host);
    settings->path = io_printf(context, "%.*s/%s", (int)path.size, path.data, bucket);
    return settings->host && settings->path;
}

/* Amazon prefers the bucket in the host name, but its certificate does not cover a name with dots. */
static bool use_amazon(io_context *context, const char *bucket, api_s3_settings *settings) {
    if (!settings->key_id)
        return io_fail(context, FR_INVALID_VALUE,
                       "there are no credentials for the bucket; set AWS_ACCESS_KEY_ID and "
                       "AWS_SECRET_ACCESS_KEY, and AWS_ENDPOINT_URL if the store is not Amazon's");
    bool in_host = !bucket[strspn(bucket, "abcdefghijklmnopqrstuvwxyz0123456789-")];
    bool in_china = io_bytes_start_with(io_bytes_of(settings->region), "cn-");
    settings->scheme = "https";
    settings->host = io_printf(context, "%s%ss3.%s.amazonaws.com%s", in_host ? bucket : "", in_host ? "." : "",
                               settings->region, in_china ? ".cn" : "");
    settings->path = in_host ? "" : io_printf(context, "/%s", bucket);
    return settings->host && settings->path;
}

bool api_s3_settings_read(io_context *context, const char *url, api_s3_settings *settings) {
    const char *bucket = NULL, *endpoint = NULL, *ca_bundle = getenv("AWS_CA_BUNDLE");
    *settings = (api_s3_settings){.ca_bundle = ca_bundle && *ca_bundle ? ca_bundle : NULL};
    return read_url(context, url, &bucket, &settings->prefix) && read_credentials(context, settings) &&
           read_region(context, &settings->region) && read_attempts(context, &settings->attempts) &&
           read_variable(context, "AWS_ENDPOINT_URL_S3", &endpoint) &&
           read_variable(context, "AWS_ENDPOINT_URL", &endpoint) &&
           (endpoint ? use_endpoint(context, endpoint, bucket, settings)
                     : use_amazon(context, bucket, settings));
}
