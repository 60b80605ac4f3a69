/* One block of a deflate stream (RFC 1951), with a Huffman code of its own, from literals and matches that the
 * caller has chosen. */
#ifndef IO_IMAGES_DEFLATE_BLOCK_H
#define IO_IMAGES_DEFLATE_BLOCK_H

#include "io/context.h"
#include "math/simd.h"

enum { IO_DEFLATE_MIN_MATCH = 3, IO_DEFLATE_MAX_MATCH = 258, IO_DEFLATE_WINDOW = 32768 };

/* A token is two symbols and the extra bits of a distance: a length and a distance, or one or two literals. All
 * are written by the same steps, with no branch to mispredict. */
typedef uint32_t io_deflate_token;

enum {
    IO_TOKEN_SECOND_SHIFT = 9,
    IO_TOKEN_EXTRA_SHIFT = 18,
    IO_TOKEN_MATCH = 256,                /* symbols below are literals; then come lengths, or distance codes */
    IO_TOKEN_NONE = IO_TOKEN_MATCH + 30, /* as a second symbol */
};

static inline io_deflate_token io_deflate_literal(uint8_t byte) {
    return byte | IO_TOKEN_NONE << IO_TOKEN_SECOND_SHIFT;
}

static inline io_deflate_token io_deflate_literals(const uint8_t pair[2]) {
    return pair[0] | (uint32_t)pair[1] << IO_TOKEN_SECOND_SHIFT;
}

/* The same for the two low bytes of each lane. */
FR_INLINE vint io_deflate_low_literals(vint words) {
    return (words & 0xff) | (words & 0xff00) << (IO_TOKEN_SECOND_SHIFT - 8);
}

/* A distance's code is the place of its highest bit and the bit after: a float's exponent and one bit more. */
FR_INLINE vint io_deflate_matches(vint length, vint distance) {
    vint back = (distance - 1) & (IO_DEFLATE_WINDOW - 1), real = (vint)v_from_int(back);
    vint code = vi_select(back < 2, back, (real >> 22) - 2 * 127);
    vint extra = back & (vi_truncate((vfloat)(real & 0x7f800000)) - 1) >> 1;
    return (IO_TOKEN_MATCH + length - IO_DEFLATE_MIN_MATCH) | (IO_TOKEN_MATCH + code) << IO_TOKEN_SECOND_SHIFT |
           extra << IO_TOKEN_EXTRA_SHIFT;
}

FR_INLINE io_deflate_token io_deflate_match(uint32_t length, uint32_t distance) {
    return (io_deflate_token)io_deflate_matches(vi_splat((int32_t)length), vi_splat((int32_t)distance))[0];
}

static inline io_deflate_token io_deflate_with_length(io_deflate_token match, uint32_t length) {
    return match >> IO_TOKEN_SECOND_SHIFT << IO_TOKEN_SECOND_SHIFT |
           (IO_TOKEN_MATCH + length - IO_DEFLATE_MIN_MATCH);
}

/* Fills an empty buffer. The block ends on a whole byte, so that the next one can be made apart from it. There
 * are fewer than a million tokens. */
bool io_deflate_block(fr_job *job, const io_deflate_token *tokens, size_t count, bool last, fr_buffer *out);

#endif
