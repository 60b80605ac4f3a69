/* Greedy LZ77 for filtered rows. It steps by words of four bytes, which are pixels in RGBA. Few lengths and
 * distances then occur, so a render takes up to a quarter fewer bytes than with ISA-L's matcher.
 *
 * A match is sought at every word, though the one before will often cover it. Searches that do not wait for
 * each other's lengths overlap in the CPU, which gains more than the spare ones cost. */
#ifndef IO_IMAGES_KERNEL_MATCHER_H
#define IO_IMAGES_KERNEL_MATCHER_H

#include "io/images/deflate_block.h"

enum { WORD = 4, GLANCE_WORDS = 8, GROUP_WORDS = 8, BATCH_WORDS = 256, SLOT_BITS = 13 };

/* Each `match_` function makes the tokens for the bytes up to `end`. The first byte must be a literal. */
typedef struct matcher {
    const uint8_t *bytes;
    uint32_t at;                        /* the bytes before it have their tokens */
    io_deflate_token *next;             /* two bytes take at most one token, and each call one more */
    uint16_t last_seen[1 << SLOT_BITS]; /* the low bits of a place, by the hash of its first two words */
} matcher;

/* For each word of a batch, what to do if a token starts there. Each step goes over the whole batch, so that
 * all but the look-ups is done on vectors. */
typedef struct choices {
    size_t count;                     /* a multiple of GROUP_WORDS, and so it may pass the end of the bytes */
    int32_t offsets[BATCH_WORDS];     /* to the candidate: its distance, negated */
    uint32_t agreements[BATCH_WORDS]; /* a bit for each word of a glance that agrees with the candidate's */
    struct step {
        uint16_t words, tokens;
    } steps[BATCH_WORDS];
    io_deflate_token tokens[BATCH_WORDS][2]; /* the match, or else the word's two pairs of literals */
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

/* Bit i is set if word i agrees. */
FR_INLINE uint32_t glance(const uint8_t *here, const uint8_t *there) {
    uint32_t same = 0;
    FR_UNROLL
    for (size_t i = 0; i < GLANCE_WORDS; i += FR_LANES)
        same |= vi_signs(vi_load(here + WORD * i) == vi_load(there + WORD * i)) << i;
    return same;
}

/* A place that has left the window stands for another within it, which seldom agrees and does no harm. So does
 * one that a batch noted beyond its end. No candidate lies before the first byte. */
FR_INLINE void find_candidates(matcher *m, choices *batch) {
    const uint8_t *words = m->bytes + m->at;
    size_t count = batch->count;
    uint32_t first = m->at;
    int32_t *offsets = batch->offsets;
    for (size_t i = 0; i < count; i += FR_LANES) {
        vuint hash =
            (vuint)vi_load(words + WORD * i) * 0x9e3779b1 + (vuint)vi_load(words + WORD * (i + 1)) * 0x85ebca6b;
        vi_store(offsets + i, (vint)(hash >> (32 - SLOT_BITS)));
    }
    for (size_t group = 0; group < count; group += GROUP_WORDS) {
        FR_UNROLL
        for (size_t i = group; i != group + GROUP_WORDS; i++) {
            uint16_t *seen = &m->last_seen[(uint32_t)offsets[i]];
            offsets[i] = *seen;
            *seen = (uint16_t)(first + WORD * i);
        }
    }
    for (size_t i = 0; i < count; i += FR_LANES) {
        vint places = (int32_t)(first + WORD * i) + WORD * vi_lanes();
        vi_store(offsets + i, vi_max((vi_load(offsets + i) - places) | -IO_DEFLATE_WINDOW, -places));
    }
}

FR_INLINE void compare_candidates(const uint8_t *words, choices *batch) {
    for (size_t group = 0, count = batch->count; group < count; group += GROUP_WORDS) {
        FR_UNROLL
        for (size_t i = group; i != group + GROUP_WORDS; i++)
            batch->agreements[i] = glance(words + WORD * i, words + WORD * i + batch->offsets[i]);
    }
}

/* How many of the lowest bits are set: the exponent of the first that is not. */
FR_INLINE vint trailing_ones(vint bits) {
    return ((vint)v_from_int((bits + 1) & ~bits) >> 23) - 127;
}

/* No match passes the `room` words that are left. */
FR_INLINE void choose_tokens(const uint8_t *words, uint32_t room, choices *batch) {
    for (size_t i = 0, count = batch->count; i < count; i += FR_LANES) {
        vint length = vi_min(trailing_ones(vi_load(batch->agreements + i)), (int32_t)(room - i) - vi_lanes());
        vint literal = length <= 0, word = vi_load(words + WORD * i);
        vint match = io_deflate_matches(WORD * length, -vi_load(batch->offsets + i));
        vi_store(batch->steps + i, vi_select(literal, vi_splat(1 | 2 << 16), length | 1 << 16));
        vi_store_zipped(batch->tokens + i, vi_select(literal, io_deflate_low_literals(word), match),
                        io_deflate_low_literals(word >> 16));
    }
}

/* The words of a match that a glance did not see the end of. */
static uint32_t full_length(const uint8_t *here, int32_t offset, uint32_t room) {
    uint32_t length = GLANCE_WORDS;
    for (uint32_t more = length; more == GLANCE_WORDS && length < room; length += more)
        more = (uint32_t)__builtin_ctz(
            glance(here + (size_t)WORD * length, here + (size_t)WORD * length + offset) + 1);
    return FR_MIN(length, room);
}

/* Literals take no branch of their own, which would often be mispredicted. A long match may leave the batch. */
FR_INLINE void take_choices(matcher *m, uint32_t room, const choices *batch) {
    const uint8_t *words = m->bytes + m->at;
    io_deflate_token *next = m->next;
    size_t i = 0;
    for (size_t count = FR_MIN(batch->count, room), step; i < count; i += step) {
        step = batch->steps[i].words;
        if (step == GLANCE_WORDS) {
            step = full_length(words + WORD * i, batch->offsets[i], room - (uint32_t)i);
            next = put_match(next, WORD * (uint32_t)step, (uint32_t)-batch->offsets[i]);
        } else {
            memcpy(next, batch->tokens[i], sizeof batch->tokens[i]);
            next += batch->steps[i].tokens;
        }
    }
    m->at += WORD * (uint32_t)i;
    m->next = next;
}

/* Reads up to GROUP_WORDS and GLANCE_WORDS past `end`. */
static void match_words(matcher *m, uint32_t end) {
    choices batch;
    for (uint32_t room; (room = (end - m->at) / WORD);) {
        batch.count = FR_MIN((room + GROUP_WORDS - 1) & -GROUP_WORDS, BATCH_WORDS);
        find_candidates(m, &batch);
        compare_candidates(m->bytes + m->at, &batch);
        choose_tokens(m->bytes + m->at, room, &batch);
        take_choices(m, room, &batch);
    }
    match_literals(m, end);
}

#endif
