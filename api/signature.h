/* Signed URLs. The last parameter of the query, `signature`, is the HMAC-SHA256 of the path and the query
 * before it, exactly as they are sent, in base64url with no padding. Sites depend on this, so it can never
 * change. */
#ifndef API_SIGNATURE_H
#define API_SIGNATURE_H

#include "flags/values.h"
#include "io/context.h"

enum { API_MAX_URL_KEYS = 8, API_SIGNATURE_LENGTH = 43 };

/* The first signs, and all are accepted. Zeroed, there are none. */
typedef struct api_url_keys {
    io_bytes secrets[API_MAX_URL_KEYS];
    size_t count;
} api_url_keys;

/* Adds secrets, with commas or line ends between them, to an api_url_keys. */
api_flag_reader api_flag_url_keys;

void api_sign(io_bytes secret, io_bytes target, char signature[API_SIGNATURE_LENGTH + 1]);

/* Whether a preview's parameter is about who may see it, which the server checks, and not about the picture. */
static inline bool api_is_access_parameter(const char *name) {
    return strcmp(name, "expires") == 0 || strcmp(name, "signature") == 0;
}

typedef struct api_signature {
    bool present; /* the target has one, or had before it was damaged */
    size_t key;   /* which key made it, from 1; 0 for none */
} api_signature;

/* The time that it takes tells nothing of the right signature. */
api_signature api_judge_signature(const api_url_keys *keys, const char *target);

#endif
