/* Finds the repeats in filtered rows, for deflate. It steps by words of four bytes, which are pixels in RGBA.
 * So few lengths and distances then occur that a render takes up to a quarter fewer bytes than with ISA-L's
 * matcher, in about the same time. */
#ifndef API_IMAGES_MATCHER_H
#define API_IMAGES_MATCHER_H

#include "images/deflate_block.h"

enum { API_MATCHER_SLOT_BITS = 13, API_MATCHER_OVERREAD = 64 };

/* Start with `api_matcher matcher = {.bytes = bytes, .next = tokens}`. */
typedef struct api_matcher {
    const uint8_t *bytes;
    uint32_t at;             /* the bytes before it have their tokens */
    api_deflate_token *next; /* two bytes take at most one token, and each call one more */
    uint16_t last_seen[1 << API_MATCHER_SLOT_BITS]; /* the low bits of a place, by the hash of its bytes */
} api_matcher;

/* Each makes the tokens for the bytes up to `end`. */
void api_match_literals(api_matcher *matcher, uint32_t end);
/* For bytes that are known to be zero. */
void api_match_zeros(api_matcher *matcher, uint32_t end);
/* Reads up to API_MATCHER_OVERREAD bytes past `end`. */
void api_match_words(api_matcher *matcher, uint32_t end);

#endif
