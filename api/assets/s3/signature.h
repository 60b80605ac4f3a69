/* AWS Signature Version 4, in a request's headers. libcurl can sign too, but how it encodes a path and a query
 * for that differs among the versions that Frusta runs with. */
#ifndef API_ASSETS_S3_SIGNATURE_H
#define API_ASSETS_S3_SIGNATURE_H

#include <time.h>

#include "assets/s3/settings.h"
#include "io/buffer_list.h"

typedef struct api_s3_hash {
    char text[65]; /* SHA-256, in lower-case hex */
} api_s3_hash;

api_s3_hash api_s3_hash_of(const io_buffer_list *content);

typedef struct api_s3_md5 {
    char text[25]; /* in base64; empty for no header */
} api_s3_md5;

/* For Content-MD5. Some stores check this and not the SHA-256: without it, SeaweedFS 4.18 replaces an object
 * with an empty one when a PUT breaks off after its headers. */
api_s3_md5 api_s3_md5_of(const io_buffer_list *content);

/* What a signature covers. The path and the query are encoded, and the query is sorted by name. */
typedef struct api_s3_message {
    const char *method, *path, *query;
    api_s3_hash body;
    api_s3_md5 md5;
} api_s3_message;

enum { API_S3_MAX_HEADERS = 6 };

/* Gives the lines of the headers that the request must carry, ended by NULL. Authorization is the last, and is
 * left out if the settings have no credentials. */
bool api_s3_sign(io_context *context, const api_s3_settings *settings, const api_s3_message *message,
                 time_t now, const char *headers[API_S3_MAX_HEADERS + 1]);

#endif
