/* Where a bucket is and how to sign for it, from an s3:// URL and the variables that AWS's own tools read.
 * Credentials come from those variables alone: no file is read, and no metadata service is asked. */
#ifndef API_ASSETS_S3_SETTINGS_H
#define API_ASSETS_S3_SETTINGS_H

#include "io/context.h"

/* The texts live in the context's arena or in the environment. */
typedef struct api_s3_settings {
    const char *scheme; /* "http" or "https" */
    const char *host;   /* with its port, as in the Host header */
    const char *path;   /* of the bucket on that host, encoded; empty where the host is the bucket's own */
    const char *prefix; /* of every key: empty, or ending in "/"; not encoded */
    const char *region;
    const char *key_id, *secret;           /* both NULL for a store that asks for no signature */
    const char *session_token, *ca_bundle; /* or NULL */
    int attempts;                          /* at each request */
} api_s3_settings;

bool api_s3_settings_read(io_context *context, const char *url, api_s3_settings *settings);

/* Percent-encodes all but letters, digits and "-._~", as a signature needs; in a path, "/" stays too. */
const char *api_s3_encode(io_context *context, const char *text, bool is_path);

#endif
