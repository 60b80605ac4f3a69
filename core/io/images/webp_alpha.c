/* Alpha is stored as the green of a lossless picture (RFC 9649, sections 2.7.1.2 and 3). libwebp looks for a
 * palette and for repeats in it, which takes as long as all the colours do. But a rendered alpha is flat areas
 * and smooth shadows, so it is smaller with only the gradient filter, runs of one value and a Huffman code. */
#include "io/images/webp_alpha.h"

#include "base/sort.h"
#include "io/byte_order.h"

enum { LOSSLESS = 1, GRADIENT_FILTER = 3 << 2 };
enum { LITERALS = 256, SYMBOLS = LITERALS + 24, LENGTH_SYMBOLS = 19, LONGEST_RUN = 4096 };
enum { LONGEST_CODE = 15, LONGEST_LENGTH_CODE = 7, MOST_HEADER_BYTES = 280 };

/* ---- Filtering and finding runs ---- */

static inline uint8_t gradient_residual(const uint8_t *pixel, const uint8_t *above) {
    int16_t predicted = (int16_t)(pixel[-1] + above[0] - above[-1]);
    predicted = (int16_t)FR_MAX(predicted, 0);
    return (uint8_t)(*pixel - FR_MIN(predicted, 255));
}

static void filter(const uint8_t *restrict alpha, size_t width, size_t height, uint8_t *restrict residuals) {
    enum { BLOCK = 16 }; /* a fixed count, which the compiler makes one vector of */
    for (size_t x = 0; x < width; x++)
        residuals[x] = (uint8_t)(alpha[x] - (x ? alpha[x - 1] : 0));
    for (size_t row = width; row < width * height; row += width) {
        residuals[row] = (uint8_t)(alpha[row] - alpha[row - width]);
        size_t at = row + 1;
        for (; at + BLOCK <= row + width; at += BLOCK)
            for (size_t i = 0; i < BLOCK; i++)
                residuals[at + i] = gradient_residual(alpha + at + i, alpha + at + i - width);
        for (; at < row + width; at++)
            residuals[at] = gradient_residual(alpha + at, alpha + at - width);
    }
}

/* A token is a residual, or LITERALS + n for n + 1 more of the last one. */
typedef struct token_list {
    uint16_t *tokens;
    size_t count;
    uint32_t frequencies[SYMBOLS];
    size_t extra_bits;
} token_list;

/* A run's symbol has the top two bits of its n, and the others follow it. */
static inline int extra_bits_of(unsigned token) {
    return token < LITERALS + 4 ? 0 : 30 - __builtin_clz(token - LITERALS);
}

static inline unsigned symbol_of(unsigned token) {
    int extra = extra_bits_of(token);
    return token < LITERALS ? token : LITERALS + 2 * (unsigned)extra + ((token - LITERALS) >> extra);
}

static inline bool repeats_for_a_word(const uint8_t *bytes) {
    return memcmp(bytes, bytes + 1, sizeof(uint64_t)) == 0;
}

static void tokenize(const uint8_t *residuals, size_t size, token_list *list) {
    const size_t word = sizeof(uint64_t);
    uint16_t *token = list->tokens;
    for (size_t at = 0; at < size; at++) {
        *token++ = residuals[at];
        list->frequencies[residuals[at]]++;
        if (at + word >= size || !repeats_for_a_word(residuals + at))
            continue;
        size_t most = FR_MIN(size - 1 - at, LONGEST_RUN);
        size_t run = word;
        while (run + word <= most && repeats_for_a_word(residuals + at + run))
            run += word;
        while (run < most && residuals[at + run + 1] == residuals[at])
            run++;
        *token = (uint16_t)(LITERALS + run - 1);
        list->frequencies[symbol_of(*token)]++;
        list->extra_bits += (size_t)extra_bits_of(*token++);
        at += run;
    }
    list->count = (size_t)(token - list->tokens);
}

/* ---- Huffman codes ---- */

typedef struct prefix_code {
    uint8_t lengths[SYMBOLS];
    uint16_t bits[SYMBOLS]; /* the first is the lowest */
} prefix_code;

typedef struct tree_node {
    uint32_t weight;
    uint16_t symbol, parent;
} tree_node;

static bool is_lighter(const void *a, const void *b, const void *user) {
    (void)user;
    return ((const tree_node *)a)->weight < ((const tree_node *)b)->weight;
}

/* The leaves are in the order of their weights, and so are the joins as they are made. Returns the longest. */
static int find_lengths(tree_node *nodes, size_t leaves, uint8_t *lengths) {
    size_t root = 2 * leaves - 2;
    for (size_t made = leaves, leaf = 0, join = leaves; made <= root; made++) {
        nodes[made].weight = 0;
        for (int child = 0; child < 2; child++) {
            bool is_leaf = leaf < leaves && (join == made || nodes[leaf].weight <= nodes[join].weight);
            tree_node *lightest = &nodes[is_leaf ? leaf++ : join++];
            lightest->parent = (uint16_t)made;
            nodes[made].weight += lightest->weight;
        }
    }
    uint8_t depths[2 * SYMBOLS] = {0};
    for (size_t i = root; i-- > 0;)
        depths[i] = (uint8_t)(depths[nodes[i].parent] + 1);
    for (size_t i = 0; i < leaves; i++)
        lengths[nodes[i].symbol] = depths[i];
    return depths[0];
}

static uint16_t reversed(unsigned bits, int length) {
    unsigned result = 0;
    for (int i = 0; i < length; i++)
        result = result << 1 | (bits >> i & 1);
    return (uint16_t)result;
}

/* Symbols 0 and 1 always get a code, as a tree needs two leaves. */
static bool make_code(fr_job *job, const uint32_t *frequencies, int symbols, int longest, prefix_code *code) {
    tree_node nodes[2 * SYMBOLS] = {0};
    size_t leaves = 0;
    for (int symbol = 0; symbol < symbols; symbol++)
        if (frequencies[symbol] || symbol < 2)
            nodes[leaves++] = (tree_node){frequencies[symbol], .symbol = (uint16_t)symbol};
    if (!fr_sort(job, nodes, leaves, sizeof *nodes, is_lighter, NULL))
        return false;
    *code = (prefix_code){0};
    /* A tree that is too deep gets flatter as its rarest symbols are taken to be commoner. */
    for (uint32_t least = 2; find_lengths(nodes, leaves, code->lengths) > longest; least *= 2)
        for (size_t i = 0; i < leaves; i++)
            nodes[i].weight = FR_MAX(nodes[i].weight, least);
    unsigned next = 0;
    for (int length = 1; length <= longest; length++, next *= 2)
        for (int symbol = 0; symbol < symbols; symbol++)
            if (code->lengths[symbol] == length)
                code->bits[symbol] = reversed(next++, length);
    return true;
}

/* ---- Writing ---- */

typedef struct bit_writer {
    uint8_t *at;
    uint64_t pending;
    int count;
} bit_writer;

static inline void put_bits(bit_writer *out, uint32_t bits, int count) {
    out->pending |= (uint64_t)bits << out->count;
    out->count += count;
    if (out->count >= 32) {
        out->at = io_put_little(out->at, 4, out->pending);
        out->pending >>= 32;
        out->count -= 32;
    }
}

/* The lengths of a code have a code of their own. */
static bool put_code(fr_job *job, bit_writer *out, const prefix_code *code) {
    static const uint8_t order[LENGTH_SYMBOLS] = {17, 18, 0, 1,  2,  3,  4,  5,  16, 6,
                                                  7,  8,  9, 10, 11, 12, 13, 14, 15};
    uint32_t frequencies[LENGTH_SYMBOLS] = {0};
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        frequencies[code->lengths[symbol]]++;
    prefix_code of_lengths;
    if (!make_code(job, frequencies, LENGTH_SYMBOLS, LONGEST_LENGTH_CODE, &of_lengths))
        return false;
    put_bits(out, 0, 1); /* it is not a simple code */
    put_bits(out, LENGTH_SYMBOLS - 4, 4);
    for (int i = 0; i < LENGTH_SYMBOLS; i++)
        put_bits(out, of_lengths.lengths[order[i]], 3);
    put_bits(out, 0, 1); /* every symbol is listed */
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        put_bits(out, of_lengths.bits[code->lengths[symbol]], of_lengths.lengths[code->lengths[symbol]]);
    return true;
}

/* A simple code whose only symbol, 0 or 1, then takes no bits. */
static void put_constant_code(bit_writer *out, uint32_t symbol) {
    put_bits(out, 1 | symbol << 3, 4);
}

static bool put_chunk(fr_job *job, const token_list *list, const prefix_code *code, uint8_t *data,
                      size_t *size) {
    data[0] = LOSSLESS | GRADIENT_FILTER;
    bit_writer header = {.at = data + 1};
    put_bits(&header, 0, 3); /* no transform, no colour cache, and one set of codes */
    if (!put_code(job, &header, code))
        return false;
    bit_writer out = header; /* whose address goes nowhere, so that it stays in registers */
    for (int other_channel = 0; other_channel < 3; other_channel++)
        put_constant_code(&out, 0);
    put_constant_code(&out, 1); /* of the distance: the pixel before */
    for (size_t i = 0; i < list->count; i++) {
        unsigned token = list->tokens[i];
        unsigned symbol = symbol_of(token);
        int extra = extra_bits_of(token);
        put_bits(&out, code->bits[symbol] | ((token - LITERALS) & ((1U << extra) - 1)) << code->lengths[symbol],
                 code->lengths[symbol] + extra);
    }
    *size = (size_t)(io_put_little(out.at, ((size_t)out.count + 7) / 8, out.pending) - data);
    return true;
}

static size_t most_bytes(const token_list *list, const prefix_code *code) {
    size_t bits = list->extra_bits;
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        bits += (size_t)list->frequencies[symbol] * code->lengths[symbol];
    return MOST_HEADER_BYTES + bits / 8;
}

bool io_webp_compress_alpha(fr_job *job, uint8_t *data, size_t width, size_t height, size_t *size) {
    size_t pixels = width * height;
    *size = 1 + pixels;
    token_list list = {.tokens = fr_alloc(job, pixels, sizeof *list.tokens + 1)};
    if (!list.tokens)
        return false;
    uint8_t *residuals = (uint8_t *)(list.tokens + pixels);
    filter(data + 1, width, height, residuals);
    tokenize(residuals, pixels, &list);
    prefix_code code;
    bool ok = fr_job_check(job) && make_code(job, list.frequencies, SYMBOLS, LONGEST_CODE, &code) &&
              (most_bytes(&list, &code) >= *size || put_chunk(job, &list, &code, data, size));
    fr_free(list.tokens);
    return ok;
}
