/* Greedy LZ77 with two candidates: the word before, and the last place that began with the same three words. */
#include "images/matcher.h"

#include "math/simd.h"

enum { WORD = 4, HASHED_BYTES = 3 * WORD, GLANCE = 32 };

static api_deflate_token *put_match(api_deflate_token *next, uint32_t length, uint32_t distance) {
    for (; length >= API_DEFLATE_MAX_MATCH + API_DEFLATE_MIN_MATCH; length -= API_DEFLATE_MAX_MATCH)
        *next++ = api_deflate_match(API_DEFLATE_MAX_MATCH, distance);
    if (length > API_DEFLATE_MAX_MATCH) { /* which would leave too little for a match */
        *next++ = api_deflate_match(WORD, distance);
        length -= WORD;
    }
    *next++ = api_deflate_match(length, distance);
    return next;
}

void api_match_literals(api_matcher *matcher, uint32_t end) {
    for (; matcher->at + 2 <= end; matcher->at += 2)
        *matcher->next++ = api_deflate_literals(matcher->bytes + matcher->at);
    if (matcher->at < end)
        *matcher->next++ = api_deflate_literal(matcher->bytes[matcher->at++]);
}

void api_match_zeros(api_matcher *matcher, uint32_t end) {
    api_match_literals(matcher, end - matcher->at < 2 * WORD ? end : matcher->at + WORD);
    if (matcher->at < end)
        matcher->next = put_match(matcher->next, end - matcher->at, WORD);
    matcher->at = end;
}

/* With no branch, which would be mispredicted half of the time. */
FR_INLINE uint32_t choose(bool condition, uint32_t yes, uint32_t no) {
    return no ^ ((no ^ yes) & -(uint32_t)condition);
}

static size_t slot_of(const uint8_t *bytes) {
    uint64_t start;
    uint32_t rest;
    memcpy(&start, bytes, sizeof start);
    memcpy(&rest, bytes + sizeof start, sizeof rest);
    return (start * 0x9e3779b97f4a7c15 + rest * 0xc2b2ae3d27d4eb4f) >> (64 - API_MATCHER_SLOT_BITS);
}

/* The bytes in the whole words that agree, up to GLANCE, with no branch. */
FR_INLINE uint32_t glance(const uint8_t *here, uint32_t distance) {
    uint32_t same = 0;
    FR_UNROLL
    for (uint32_t i = 0; i < GLANCE; i += sizeof(vint))
        same |= vi_signs(vi_load(here + i) == vi_load(here + i - distance)) << i / WORD;
    return WORD * (uint32_t)__builtin_ctz(~same);
}

/* For a match of at least GLANCE bytes. It may pass `room`. */
static uint32_t full_length(const uint8_t *here, uint32_t distance, uint32_t room) {
    uint32_t length = GLANCE;
    for (uint32_t more = GLANCE; more == GLANCE && length < room; length += more)
        more = glance(here + length, distance);
    return length;
}

void api_match_words(api_matcher *matcher, uint32_t end) {
    if (matcher->at < HASHED_BYTES) /* there is nothing yet to look back at */
        api_match_literals(matcher, FR_MIN(matcher->at + HASHED_BYTES, end));
    uint32_t at = matcher->at, words_end = end - (end - at) % WORD;
    api_deflate_token *next = matcher->next;
    uint16_t *last_seen = matcher->last_seen;
    while (at < words_end) {
        const uint8_t *here = matcher->bytes + at;
        size_t slot = slot_of(here);
        uint32_t far = (uint16_t)(at - last_seen[slot]);
        far = choose(far - 1 < API_DEFLATE_WINDOW, far, WORD);
        /* A match skips places. Noting the last two, always, costs less than a loop over just those. */
        FR_UNROLL
        for (uint32_t back = 2 * WORD; back > 0; back -= WORD)
            last_seen[slot_of(here - back)] = (uint16_t)(at - back);
        last_seen[slot] = (uint16_t)at;

        uint32_t run = glance(here, WORD), repeat = glance(here, far);
        uint32_t length = FR_MAX(run, repeat), distance = choose(repeat > run, far, WORD);
        if (length == 0) {
            *next++ = api_deflate_literals(here);
            *next++ = api_deflate_literals(here + 2);
            length = WORD;
        } else if (length < GLANCE) {
            length = FR_MIN(length, words_end - at);
            *next++ = api_deflate_match(length, distance);
        } else {
            length = full_length(here, distance, words_end - at);
            length = FR_MIN(length, words_end - at);
            next = put_match(next, length, distance);
        }
        at += length;
    }
    matcher->at = at;
    matcher->next = next;
    api_match_literals(matcher, end);
}
