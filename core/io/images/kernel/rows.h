/* Each row is written as its difference from the one above. A plain background or a flat face is then zeros,
 * which are neither searched nor summed. */
#ifndef IO_IMAGES_KERNEL_ROWS_H
#define IO_IMAGES_KERNEL_ROWS_H

#include <isa-l/igzip_lib.h>

#include "io/images/kernel/matcher.h"
#include "io/images/png_strip.h"

enum {
    FILTER_UP = 2,
    ADLER_MODULUS = 65521,
    BLOCK = 64,         /* bytes that are tested for zero together */
    PADDING = 2 * BLOCK /* zeros after a row, which end every search */
};

typedef uint8_t vbyte __attribute__((vector_size(sizeof(vint))));

FR_INLINE void subtract_vector(uint8_t *out, const uint8_t *row, const uint8_t *above, size_t at) {
    vi_store(out + at, (vint)((vbyte)vi_load(row + at) - (vbyte)vi_load(above + at)));
}

/* The first and the last vector overlap the others, so that those are stored at aligned addresses. */
static void subtract(uint8_t *out, const uint8_t *row, const uint8_t *above, size_t size) {
    if (size < sizeof(vbyte)) {
        for (size_t i = 0; i < size; i++)
            out[i] = (uint8_t)(row[i] - above[i]);
        return;
    }
    subtract_vector(out, row, above, 0);
#pragma GCC unroll 4
    for (size_t i = -(uintptr_t)out % sizeof(vbyte); i + sizeof(vbyte) <= size; i += sizeof(vbyte))
        subtract_vector(out, row, above, i);
    subtract_vector(out, row, above, size - sizeof(vbyte));
}

static void make_big_endian(uint8_t *samples, size_t size) {
    for (size_t i = 0; i < size; i += sizeof(vuint)) {
        vuint pairs = (vuint)vi_load(samples + i);
        vi_store(samples + i, (vint)((pairs & 0x00ff00ff) << 8 | (pairs >> 8 & 0x00ff00ff)));
    }
}

static void filter_row(const io_png_strip *strip, size_t y, uint8_t *out) {
    size_t size = strip->row_bytes;
    const uint8_t *row = strip->pixels + y * size;
    *out++ = FILTER_UP;
    if (y > 0)
        subtract(out, row, row - size, size);
    else
        memcpy(out, row, size);
    memset(out + size, 0, PADDING);
    if (strip->wide_samples)
        make_big_endian(out, size);
}

FR_INLINE bool is_blank(const uint8_t *block) {
    vint any = {0};
    FR_UNROLL
    for (size_t i = 0; i < BLOCK; i += sizeof(vint))
        any |= vi_load(block + i);
    return vi_all(any == 0);
}

/* Bit i is set if word i of the block is not zero. */
FR_INLINE uint32_t marked_words(const uint8_t *block) {
    uint32_t marked = 0;
    FR_UNROLL
    for (size_t i = 0; i < BLOCK; i += sizeof(vint))
        marked |= vi_signs(vi_load(block + i) != 0) << i / WORD;
    return marked;
}

static uint32_t end_of_zeros(const uint8_t *bytes, uint32_t at, uint32_t row_end) {
    while (at < row_end && is_blank(bytes + at))
        at += BLOCK;
    return at < row_end ? at + WORD * (uint32_t)__builtin_ctz(marked_words(bytes + at)) : row_end;
}

/* From a word that is not zero, to the end of the last such word before a blank block. */
static uint32_t end_of_changes(const uint8_t *bytes, uint32_t at, uint32_t row_end) {
    while (!is_blank(bytes + at + BLOCK))
        at += BLOCK;
    at += WORD * (uint32_t)(32 - __builtin_clz(marked_words(bytes + at)));
    return FR_MIN(at, row_end);
}

/* A zero adds nothing to Adler-32's first sum, and the first sum to its second (RFC 1950). */
static uint32_t checksum_zeros(uint32_t checksum, size_t count) {
    uint32_t sum = checksum & 0xffff;
    return (uint32_t)(((checksum >> 16) + count * sum) % ADLER_MODULUS) << 16 | sum;
}

static uint32_t match_row(matcher *m, uint32_t size, uint32_t checksum) {
    checksum = isal_adler32(checksum, m->bytes + m->at, 1);
    match_literals(m, m->at + 1);
    for (uint32_t end = m->at + size;;) {
        uint32_t first = end_of_zeros(m->bytes, m->at, end);
        checksum = checksum_zeros(checksum, first - m->at);
        match_zeros(m, first);
        if (first == end)
            return checksum;
        uint32_t last = end_of_changes(m->bytes, first, end);
        checksum = isal_adler32(checksum, m->bytes + first, last - first);
        match_words(m, last);
    }
}

static bool tokenize(fr_job *job, fr_arena *scratch, const io_png_strip *strip, io_png_tokens *out) {
    size_t rows = strip->end_row - strip->first_row, size = strip->row_bytes;
    uint8_t *filtered = fr_arena_alloc(scratch, job, rows * (1 + size) + PADDING, 1);
    io_deflate_token *tokens =
        filtered ? fr_arena_alloc(scratch, job, rows * (size / 2 + 4), sizeof *tokens) : NULL;
    if (!tokens)
        return false;
    matcher m = {.bytes = filtered, .next = tokens};
    uint32_t checksum = 1;
    for (size_t y = strip->first_row; y < strip->end_row; y++) {
        filter_row(strip, y, filtered + m.at);
        checksum = match_row(&m, (uint32_t)size, checksum);
    }
    *out = (io_png_tokens){tokens, (size_t)(m.next - tokens), checksum};
    return true;
}

#endif
