#include "io/images/deflate_block.h"

#include "io/images/huffman.h"

enum { SYMBOLS = 512, END_OF_BLOCK = 256, LONGEST_MATCH_CODE = 285, DISTANCE_CODES = 30 };

/* The header gives the sizes of the codes, in a code of its own with three symbols for runs. */
enum { REPEAT = 16, FEW_ZEROS, MANY_ZEROS, SIZE_SYMBOLS, SIZE_CODE_BITS = 7 };

/* Room for the header, the end of the block, and the eight bytes that put_bits stores. */
enum { FRAME_BYTES = 16 + (IO_HUFFMAN_MAX_SYMBOLS + DISTANCE_CODES) * SIZE_CODE_BITS / 8 + 24 };

/* What a symbol is written as. A distance's size includes its extra bits, which go after `code_size`. */
typedef struct symbol {
    uint32_t bits;
    uint16_t code_size, size;
} symbol;

typedef struct alphabets {
    uint32_t first_counts[SYMBOLS], second_counts[SYMBOLS];
    io_huffman_code literals, distances; /* the first is of lengths too */
    symbol first[SYMBOLS], second[IO_TOKEN_NONE + 1];
} alphabets;

static size_t first_of(io_deflate_token token) {
    return token % SYMBOLS;
}

static size_t second_of(io_deflate_token token) {
    return (token >> IO_TOKEN_SECOND_SHIFT) % SYMBOLS;
}

static void count_symbols(alphabets *all, const io_deflate_token *tokens, size_t count) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        io_deflate_token token = tokens[i];
        all->first_counts[first_of(token)]++;
        all->second_counts[second_of(token)]++;
    }
}

/* These two take a length less IO_DEFLATE_MIN_MATCH. */
static uint32_t extra_length_bits(uint32_t length) {
    return length == 255 ? 0 : 29 - (uint32_t)__builtin_clz(length | 4);
}

static size_t length_code(uint32_t length) {
    uint32_t extra_bits = extra_length_bits(length);
    return length == 255 ? LONGEST_MATCH_CODE : END_OF_BLOCK + 1 + 4 * extra_bits + (length >> extra_bits);
}

static void choose_codes(alphabets *all) {
    uint32_t counts[IO_HUFFMAN_MAX_SYMBOLS] = {[END_OF_BLOCK] = 1};
    for (uint32_t i = 0; i < IO_TOKEN_MATCH; i++) {
        counts[i] = all->first_counts[i] + all->second_counts[i];
        if (all->first_counts[IO_TOKEN_MATCH + i])
            counts[length_code(i)] += all->first_counts[IO_TOKEN_MATCH + i];
    }
    io_huffman_make(&all->literals, counts, IO_HUFFMAN_MAX_SYMBOLS, IO_HUFFMAN_MAX_BITS);
    io_huffman_make(&all->distances, all->second_counts + IO_TOKEN_MATCH, DISTANCE_CODES, IO_HUFFMAN_MAX_BITS);
}

/* Fills those that occur, and returns how many bits the tokens will take. */
static size_t fill_symbols(alphabets *all) {
    const io_huffman_code *literals = &all->literals, *distances = &all->distances;
    size_t bits = 0;
    for (size_t i = 0; i < IO_TOKEN_MATCH; i++) {
        all->first[i] = all->second[i] = (symbol){.bits = literals->bits[i], .size = literals->sizes[i]};
        bits += (size_t)(all->first_counts[i] + all->second_counts[i]) * literals->sizes[i];
    }
    for (uint32_t i = 0; i < IO_TOKEN_MATCH; i++) {
        size_t count = all->first_counts[IO_TOKEN_MATCH + i];
        if (!count)
            continue;
        size_t code = length_code(i);
        uint32_t extra = i % (1U << extra_length_bits(i)), size = literals->sizes[code] + extra_length_bits(i);
        all->first[IO_TOKEN_MATCH + i] =
            (symbol){.bits = literals->bits[code] | extra << literals->sizes[code], .size = (uint16_t)size};
        bits += count * size;
    }
    for (size_t i = 0; i < DISTANCE_CODES; i++) {
        size_t size = distances->sizes[i] + FR_MAX(i / 2, 1) - 1;
        all->second[IO_TOKEN_MATCH + i] = (symbol){distances->bits[i], distances->sizes[i], (uint16_t)size};
        bits += all->second_counts[IO_TOKEN_MATCH + i] * size;
    }
    all->second[IO_TOKEN_NONE] = (symbol){0};
    return bits;
}

typedef struct bit_writer {
    uint8_t *at;
    uint64_t bits; /* those of the unfinished byte at `at` */
    uint32_t count;
} bit_writer;

enum { MOST_BITS = 56 };

/* Up to MOST_BITS. It always stores eight bytes. */
static inline void put_bits(bit_writer *writer, uint64_t bits, uint32_t count) {
    writer->bits |= bits << writer->count;
    writer->count += count;
    memcpy(writer->at, &writer->bits, sizeof writer->bits);
    writer->at += writer->count / 8;
    writer->bits >>= writer->count & ~7U;
    writer->count %= 8;
}

typedef struct size_token {
    uint8_t symbol, extra, extra_bits;
} size_token;

/* Returns the number of tokens. */
static size_t tokenize_sizes(const uint8_t *sizes, size_t count, size_token *tokens) {
    size_token *next = tokens;
    for (size_t at = 0, run; at < count; at += run) {
        size_t most = FR_MIN(count - at, !sizes[at] ? 138 : at && sizes[at] == sizes[at - 1] ? 6 : 1);
        for (run = 1; run < most && sizes[at + run] == sizes[at];)
            run++;
        if (run < 3) {
            run = 1;
            *next++ = (size_token){sizes[at], 0, 0};
        } else if (sizes[at]) {
            *next++ = (size_token){REPEAT, (uint8_t)(run - 3), 2};
        } else {
            *next++ = run < 11 ? (size_token){FEW_ZEROS, (uint8_t)(run - 3), 3}
                               : (size_token){MANY_ZEROS, (uint8_t)(run - 11), 7};
        }
    }
    return (size_t)(next - tokens);
}

/* RFC 1951, 3.2.7. Every symbol is listed. */
static bit_writer put_header(bit_writer writer, const alphabets *all, bool last) {
    static const uint8_t order[SIZE_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
    enum { DYNAMIC_CODES = 2 };
    uint8_t sizes[IO_HUFFMAN_MAX_SYMBOLS + DISTANCE_CODES];
    memcpy(mempcpy(sizes, all->literals.sizes, IO_HUFFMAN_MAX_SYMBOLS), all->distances.sizes, DISTANCE_CODES);
    size_token tokens[sizeof sizes];
    size_t count = tokenize_sizes(sizes, sizeof sizes, tokens);
    uint32_t counts[SIZE_SYMBOLS] = {0};
    for (size_t i = 0; i < count; i++)
        counts[tokens[i].symbol]++;
    io_huffman_code code;
    io_huffman_make(&code, counts, SIZE_SYMBOLS, SIZE_CODE_BITS);

    put_bits(&writer, last | DYNAMIC_CODES << 1, 3);
    put_bits(&writer, IO_HUFFMAN_MAX_SYMBOLS - 257, 5);
    put_bits(&writer, DISTANCE_CODES - 1, 5);
    put_bits(&writer, SIZE_SYMBOLS - 4, 4);
    for (size_t i = 0; i < SIZE_SYMBOLS; i++)
        put_bits(&writer, code.sizes[order[i]], 3);
    for (const size_token *each = tokens; each < tokens + count; each++) {
        uint32_t size = code.sizes[each->symbol];
        put_bits(&writer, code.bits[each->symbol] | (uint32_t)each->extra << size, size + each->extra_bits);
    }
    return writer;
}

static inline uint64_t bits_of(const alphabets *all, io_deflate_token token, uint32_t *size) {
    const symbol *first = &all->first[first_of(token)], *second = &all->second[second_of(token)];
    uint64_t tail = second->bits | token >> IO_TOKEN_EXTRA_SHIFT << second->code_size;
    *size = (uint32_t)first->size + second->size;
    return first->bits | tail << first->size;
}

/* Two tokens nearly always fit in one write. */
static bit_writer put_tokens(bit_writer writer, const alphabets *all, const io_deflate_token *tokens,
                             size_t count) {
    uint32_t size, next_size;
    for (size_t i = 0; i + 1 < count; i += 2) {
        uint64_t bits = bits_of(all, tokens[i], &size), next_bits = bits_of(all, tokens[i + 1], &next_size);
        if (__builtin_expect(size + next_size <= MOST_BITS, 1)) {
            put_bits(&writer, bits | next_bits << size, size + next_size);
        } else {
            put_bits(&writer, bits, size);
            put_bits(&writer, next_bits, next_size);
        }
    }
    if (count % 2) {
        uint64_t bits = bits_of(all, tokens[count - 1], &size);
        put_bits(&writer, bits, size);
    }
    return writer;
}

static uint8_t *put_end(bit_writer writer, const alphabets *all, bool last) {
    put_bits(&writer, all->literals.bits[END_OF_BLOCK], all->literals.sizes[END_OF_BLOCK]);
    if (last)
        return writer.at + (writer.count > 0);
    put_bits(&writer, 0, 3); /* an empty stored block, whose length starts on a whole byte */
    put_bits(&writer, 0, -writer.count % 8);
    put_bits(&writer, 0xffff0000, 32);
    return writer.at;
}

bool io_deflate_block(fr_job *job, const io_deflate_token *tokens, size_t count, bool last, fr_buffer *out) {
    alphabets all;
    memset(all.first_counts, 0, sizeof all.first_counts);
    memset(all.second_counts, 0, sizeof all.second_counts);
    count_symbols(&all, tokens, count);
    choose_codes(&all);
    if (!fr_buffer_reserve(out, job, fill_symbols(&all) / 8 + FRAME_BYTES))
        return false;
    bit_writer writer = put_tokens(put_header((bit_writer){.at = out->data}, &all, last), &all, tokens, count);
    out->size = (size_t)(put_end(writer, &all, last) - (uint8_t *)out->data);
    return true;
}
