/* Nettle's SHA-256 and its HMAC, with one way to end a hash for Nettle 3 and 4. */
#ifndef API_SHA256_H
#define API_SHA256_H

#include <nettle/hmac.h>
#include <nettle/sha2.h>
#include <nettle/version.h>

static inline void api_sha256_digest(struct sha256_ctx *hash, uint8_t digest[SHA256_DIGEST_SIZE]) {
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(hash, digest);
#else
    sha256_digest(hash, SHA256_DIGEST_SIZE, digest);
#endif
}

static inline void api_hmac_sha256_digest(struct hmac_sha256_ctx *hmac, uint8_t digest[SHA256_DIGEST_SIZE]) {
#if NETTLE_VERSION_MAJOR >= 4
    hmac_sha256_digest(hmac, digest);
#else
    hmac_sha256_digest(hmac, SHA256_DIGEST_SIZE, digest);
#endif
}

#endif
