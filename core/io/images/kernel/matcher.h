/* Greedy LZ77 for filtered rows. It steps by words of four bytes, which are pixels in RGBA. Few lengths and
 * distances then occur, so a render takes up to a quarter fewer bytes than with ISA-L's matcher.
 *
 * A match is sought at every word, though the one before will often cover it. Searches that do not wait for
 * each other's lengths overlap in the CPU, which gains more than the spare ones cost. */
#ifndef IO_IMAGES_KERNEL_MATCHER_H
#define IO_IMAGES_KERNEL_MATCHER_H

#include "io/images/deflate_block.h"

enum { WORD = 4, GLANCE_WORDS = 8, BATCH_WORDS = 512, SLOT_BITS = 13 };

/* Each `match_` function makes the tokens for the bytes up to `end`. The first byte must be a literal. */
typedef struct matcher {
    const uint8_t *bytes;
    uint32_t at;                        /* the bytes before it have their tokens */
    io_deflate_token *next;             /* two bytes take at most one token, and each call one more */
    uint16_t last_seen[1 << SLOT_BITS]; /* the low bits of a place, by the hash of its first two words */
} matcher;

/* For each word of a batch, what to do if a token starts there. */
typedef struct choices {
    uint32_t count;
    int32_t offsets[BATCH_WORDS];         /* to the candidate: its distance, negated */
    int32_t lengths[BATCH_WORDS];         /* words that agree with it, up to GLANCE_WORDS */
    int32_t steps[BATCH_WORDS];           /* words that the choice covers */
    io_deflate_token tokens[BATCH_WORDS]; /* the match, or else the word's first two literals */
} choices;

static io_deflate_token *put_match(io_deflate_token *next, uint32_t length, uint32_t distance) {
    io_deflate_token longest = io_deflate_match(IO_DEFLATE_MAX_MATCH, distance);
    for (; length >= IO_DEFLATE_MAX_MATCH + IO_DEFLATE_MIN_MATCH; length -= IO_DEFLATE_MAX_MATCH)
        *next++ = longest;
    if (length > IO_DEFLATE_MAX_MATCH) { /* which would leave too little for a match */
        *next++ = io_deflate_with_length(longest, WORD);
        length -= WORD;
    }
    *next++ = io_deflate_with_length(longest, length);
    return next;
}

static void match_literals(matcher *m, uint32_t end) {
    for (; m->at + 2 <= end; m->at += 2)
        *m->next++ = io_deflate_literals(m->bytes + m->at);
    if (m->at < end)
        *m->next++ = io_deflate_literal(m->bytes[m->at++]);
}

/* For bytes that are known to be zero. They repeat the byte before, once that is a zero. */
static void match_zeros(matcher *m, uint32_t end) {
    match_literals(m, end - m->at <= IO_DEFLATE_MIN_MATCH ? end : m->at + (m->bytes[m->at - 1] != 0));
    if (m->at < end)
        m->next = put_match(m->next, end - m->at, 1);
    m->at = end;
}

/* How many words agree, up to GLANCE_WORDS, with no branch. */
FR_INLINE uint32_t glance(const uint8_t *here, const uint8_t *there) {
    uint32_t same = 0;
    FR_UNROLL
    for (size_t i = 0; i < GLANCE_WORDS; i += FR_LANES)
        same |= vi_signs(vi_load(here + WORD * i) == vi_load(there + WORD * i)) << i;
    return (uint32_t)__builtin_ctz(same + 1);
}

/* A place that has left the window stands for another within it, which seldom agrees and does no harm. */
FR_INLINE void find_candidates(matcher *m, choices *batch) {
    const uint8_t *bytes = m->bytes;
    for (size_t i = 0, at = m->at, count = batch->count; i < count; i++, at += WORD) {
        uint64_t pair;
        memcpy(&pair, bytes + at, sizeof pair);
        uint16_t *seen = &m->last_seen[pair * 0x9e3779b97f4a7c15 >> (64 - SLOT_BITS)];
        ptrdiff_t offset = (ptrdiff_t)(*seen - at) | -IO_DEFLATE_WINDOW;
        *seen = (uint16_t)at;
        batch->offsets[i] = (int32_t)offset;
        batch->lengths[i] = (int32_t)glance(bytes + at, bytes + at + offset);
    }
}

/* No match passes the `room` words that are left. */
FR_INLINE void choose_tokens(const uint8_t *words, uint32_t room, choices *batch) {
    for (size_t i = 0; i < batch->count; i += FR_LANES) {
        vint left = (int32_t)(room - i) - vi_lanes();
        vint length = vi_min(vi_load(batch->lengths + i), left) & (left > 0);
        vint distance = -(vi_load(batch->offsets + i) & (left > 0));
        vint literal = length == 0;
        vi_store(batch->steps + i, length - literal);
        vi_store(batch->tokens + i, vi_select(literal, io_deflate_low_literals(vi_load(words + WORD * i)),
                                              io_deflate_matches(WORD * length, distance)));
    }
}

/* The words of a match that a glance did not see the end of. */
static uint32_t full_length(const uint8_t *here, int32_t offset, uint32_t room) {
    uint32_t length = GLANCE_WORDS;
    for (uint32_t more = length; more == GLANCE_WORDS && length < room; length += more)
        more = glance(here + (size_t)WORD * length, here + (size_t)WORD * length + offset);
    return FR_MIN(length, room);
}

/* Literals take no branch of their own, which would often be mispredicted. A long match may leave the batch. */
FR_INLINE void take_choices(matcher *m, uint32_t room, const choices *batch) {
    const uint8_t *words = m->bytes + m->at;
    io_deflate_token *next = m->next;
    size_t i = 0;
    for (size_t count = batch->count, step; i < count; i += step) {
        step = (uint32_t)batch->steps[i];
        if (step == GLANCE_WORDS) {
            step = full_length(words + WORD * i, batch->offsets[i], room - (uint32_t)i);
            next = put_match(next, WORD * (uint32_t)step, (uint32_t)-batch->offsets[i]);
        } else {
            next[0] = batch->tokens[i];
            next[1] = io_deflate_literals(words + WORD * i + 2);
            next += 1 + (batch->lengths[i] == 0);
        }
    }
    m->at += WORD * (uint32_t)i;
    m->next = next;
}

/* Reads up to GLANCE_WORDS past `end`. */
static void match_words(matcher *m, uint32_t end) {
    choices batch;
    for (uint32_t room; (room = (end - m->at) / WORD);) {
        batch.count = FR_MIN(room, BATCH_WORDS);
        find_candidates(m, &batch);
        choose_tokens(m->bytes + m->at, room, &batch);
        take_choices(m, room, &batch);
    }
    match_literals(m, end);
}

#endif
