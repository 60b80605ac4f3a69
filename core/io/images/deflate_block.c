/* ISA-L makes the Huffman code and the header that describes it. Its deflater takes no tokens from outside. */
#include "io/images/deflate_block.h"

#include <assert.h>
#include <isa-l/igzip_lib.h>

enum { SYMBOLS = 512, END_OF_BLOCK = 256, LONGEST_MATCH_CODE = 285, TRAILER_BYTES = 16 };

static_assert(IGZIP_DECODE_OFFSET == 0, "dcodes must hold every distance code");

/* What a symbol is written as. A distance's size includes its extra bits, which go after `code_size`. */
typedef struct symbol {
    uint32_t bits;
    uint8_t code_size, size;
} symbol;

typedef struct alphabets {
    uint32_t first_counts[SYMBOLS], second_counts[SYMBOLS];
    symbol first[SYMBOLS], second[IO_TOKEN_NONE + 1];
    struct isal_hufftables code;
} alphabets;

static size_t first_of(io_deflate_token token) {
    return token % SYMBOLS;
}

static size_t second_of(io_deflate_token token) {
    return (token >> IO_TOKEN_SECOND_SHIFT) % SYMBOLS;
}

/* For a length less IO_DEFLATE_MIN_MATCH. */
static size_t length_code(uint32_t length) {
    uint32_t extra_bits = 29 - (uint32_t)__builtin_clz(length | 4);
    return length == 255 ? LONGEST_MATCH_CODE : END_OF_BLOCK + 1 + 4 * extra_bits + (length >> extra_bits);
}

static void choose_code(alphabets *all) {
    struct isal_huff_histogram counts;
    memset(&counts, 0, offsetof(struct isal_huff_histogram, hash_table));
    counts.lit_len_histogram[END_OF_BLOCK] = 1;
    for (uint32_t i = 0; i < IO_TOKEN_MATCH; i++) {
        counts.lit_len_histogram[i] = all->first_counts[i] + all->second_counts[i];
        counts.lit_len_histogram[length_code(i)] += all->first_counts[IO_TOKEN_MATCH + i];
    }
    for (size_t i = 0; i < ISAL_DEF_DIST_SYMBOLS; i++)
        counts.dist_histogram[i] = all->second_counts[IO_TOKEN_MATCH + i];
    int status = isal_create_hufftables_subset(&all->code, &counts);
    assert(status == 0);
}

/* Returns how many bits the tokens will take. */
static size_t fill_symbols(alphabets *all) {
    const struct isal_hufftables *code = &all->code;
    for (size_t i = 0; i < IO_TOKEN_MATCH; i++) {
        all->first[i] = all->second[i] = (symbol){.bits = code->lit_table[i], .size = code->lit_table_sizes[i]};
        all->first[IO_TOKEN_MATCH + i] =
            (symbol){.bits = code->len_table[i] >> 5, .size = code->len_table[i] % 32};
    }
    for (size_t i = 0; i < ISAL_DEF_DIST_SYMBOLS; i++) {
        uint8_t size = code->dcodes_sizes[i], extra_bits = (uint8_t)(FR_MAX(i / 2, 1) - 1);
        all->second[IO_TOKEN_MATCH + i] = (symbol){code->dcodes[i], size, (uint8_t)(size + extra_bits)};
    }
    all->second[IO_TOKEN_NONE] = (symbol){0};
    size_t bits = 0;
    for (size_t i = 0; i < SYMBOLS; i++)
        bits += (size_t)all->first_counts[i] * all->first[i].size;
    for (size_t i = 0; i < IO_TOKEN_NONE; i++)
        bits += (size_t)all->second_counts[i] * all->second[i].size;
    return bits;
}

typedef struct bit_writer {
    uint8_t *at;
    uint64_t bits; /* those of the unfinished byte at `at` */
    uint32_t count;
} bit_writer;

/* Up to 56 bits. It always stores eight bytes. */
static inline void put_bits(bit_writer *writer, uint64_t bits, uint32_t count) {
    writer->bits |= bits << writer->count;
    writer->count += count;
    memcpy(writer->at, &writer->bits, sizeof writer->bits);
    writer->at += writer->count / 8;
    writer->bits >>= writer->count & ~7U;
    writer->count %= 8;
}

static uint8_t *put_block(uint8_t *start, const alphabets *all, const io_deflate_token *tokens, size_t count,
                          bool last) {
    const struct isal_hufftables *code = &all->code;
    bit_writer writer = {.at = mempcpy(start, code->deflate_hdr, code->deflate_hdr_count)};
    *start = (uint8_t)((*start & ~1) | last);
    put_bits(&writer, code->deflate_hdr[code->deflate_hdr_count], code->deflate_hdr_extra_bits);
    for (size_t i = 0; i < count; i++) {
        const symbol *first = &all->first[first_of(tokens[i])], *second = &all->second[second_of(tokens[i])];
        uint64_t tail = second->bits | tokens[i] >> IO_TOKEN_EXTRA_SHIFT << second->code_size;
        put_bits(&writer, first->bits | tail << first->size, (uint32_t)first->size + second->size);
    }
    put_bits(&writer, code->lit_table[END_OF_BLOCK], code->lit_table_sizes[END_OF_BLOCK]);
    if (last)
        return writer.at + (writer.count > 0);
    put_bits(&writer, 0, 3); /* an empty stored block, whose length starts on a whole byte */
    put_bits(&writer, 0, -writer.count % 8);
    put_bits(&writer, 0xffff0000, 32);
    return writer.at;
}

bool io_deflate_block(fr_job *job, const io_deflate_token *tokens, size_t count, bool last, fr_buffer *out) {
    alphabets all = {0};
    for (size_t i = 0; i < count; i++) {
        all.first_counts[first_of(tokens[i])]++;
        all.second_counts[second_of(tokens[i])]++;
    }
    choose_code(&all);
    if (!fr_buffer_reserve(
            out, job, all.code.deflate_hdr_count + fill_symbols(&all) / 8 + TRAILER_BYTES + sizeof(uint64_t)))
        return false;
    out->size = (size_t)(put_block(out->data, &all, tokens, count, last) - (uint8_t *)out->data);
    return true;
}
