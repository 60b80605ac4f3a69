#include "io/images/huffman.h"

#include <assert.h>
#include <stdbool.h>
#include <string.h>

#include "base/macros.h"

enum { SYMBOL_BITS = 9, DIGIT_BITS = 7, DIGITS = 1 << DIGIT_BITS };

/* Each is a count, above the bits of its symbol. */
typedef struct leaves {
    uint32_t items[IO_HUFFMAN_MAX_SYMBOLS];
    size_t count;
    uint32_t total;
} leaves;

static void gather_leaves(leaves *all, const uint32_t *counts, size_t symbols) {
    size_t used = 0;
    uint32_t total = 0;
    for (uint32_t i = 0; i < symbols; i++) {
        assert(counts[i] >> IO_HUFFMAN_COUNT_BITS == 0);
        all->items[used] = counts[i] << SYMBOL_BITS | i;
        used += counts[i] != 0;
        total += counts[i];
    }
    for (uint32_t i = 0; used < 2; i++)
        if (!counts[i])
            all->items[used++] = i;
    all->count = used;
    all->total = total;
}

/* A radix sort, rarest first. */
static void sort_leaves(leaves *all) {
    for (int shift = 0; shift < IO_HUFFMAN_COUNT_BITS && all->total >> shift; shift += DIGIT_BITS) {
        uint16_t starts[DIGITS + 1] = {0};
        uint32_t sorted[IO_HUFFMAN_MAX_SYMBOLS];
        for (size_t i = 0; i < all->count; i++)
            starts[1 + (all->items[i] >> (SYMBOL_BITS + shift)) % DIGITS]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < all->count; i++)
            sorted[starts[(all->items[i] >> (SYMBOL_BITS + shift)) % DIGITS]++] = all->items[i];
        memcpy(all->items, sorted, all->count * sizeof *sorted);
    }
}

/* Huffman's tree from two queues (van Leeuwen, 1976): the sorted leaves, and the inner nodes, which are made in
 * order of weight. No leaf weighs less than `least`. Returns the greatest depth. */
static int find_sizes(io_huffman_code *code, const leaves *all, uint32_t least) {
    size_t count = all->count, root = 2 * count - 1;
    /* The leaves, a place that ends their queue, and the inner nodes. */
    uint32_t weights[2 * IO_HUFFMAN_MAX_SYMBOLS];
    uint16_t parents[2 * IO_HUFFMAN_MAX_SYMBOLS] = {0};
    for (size_t i = 0; i < count; i++)
        weights[i] = FR_MAX(all->items[i] >> SYMBOL_BITS, least);
    weights[count] = UINT32_MAX;
    for (size_t leaf = 0, inner = count + 1, made = count + 1; made <= root; made++) {
        uint32_t sum = 0;
        weights[made] = UINT32_MAX;
        for (int child = 0; child < 2; child++) {
            bool is_leaf = weights[leaf] <= weights[inner];
            size_t taken = is_leaf ? leaf : inner;
            leaf += is_leaf;
            inner += !is_leaf;
            sum += weights[taken];
            parents[taken] = (uint16_t)made;
        }
        weights[made] = sum;
    }
    uint8_t depths[2 * IO_HUFFMAN_MAX_SYMBOLS] = {0};
    for (size_t i = root - 1; i > count; i--)
        depths[i] = depths[parents[i]] + 1;
    for (size_t i = 0; i < count; i++)
        code->sizes[all->items[i] % (1 << SYMBOL_BITS)] = depths[parents[i]] + 1;
    return depths[parents[0]] + 1;
}

static uint16_t reversed(uint32_t bits, int size) {
    bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
    bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
    bits = (bits & 0x0f0f) << 4 | (bits >> 4 & 0x0f0f);
    return (uint16_t)(__builtin_bswap16((uint16_t)bits) >> (16 - size));
}

/* Shorter codes come first, and those of one size are in the order of their symbols. */
static void assign_bits(io_huffman_code *code, const leaves *all, size_t symbols) {
    uint32_t of_size[IO_HUFFMAN_MAX_BITS + 1] = {0}, next[IO_HUFFMAN_MAX_BITS + 1] = {0};
    for (size_t i = 0; i < all->count; i++)
        of_size[code->sizes[all->items[i] % (1 << SYMBOL_BITS)]]++;
    for (int size = 1; size <= IO_HUFFMAN_MAX_BITS; size++)
        next[size] = (next[size - 1] + of_size[size - 1]) << 1;
    for (size_t i = 0; i < symbols; i++)
        code->bits[i] = reversed(next[code->sizes[i]]++, code->sizes[i]);
}

/* A tree that is too deep is made again with heavier rare symbols. With equal weights it would be shallow. */
void io_huffman_make(io_huffman_code *code, const uint32_t *counts, size_t symbols, int most_bits) {
    assert(symbols >= 2 && symbols <= IO_HUFFMAN_MAX_SYMBOLS && symbols <= (size_t)1 << (most_bits - 1));
    leaves all;
    gather_leaves(&all, counts, symbols);
    sort_leaves(&all);
    memset(code->sizes, 0, sizeof code->sizes);
    for (uint32_t least = 1 + (all.total >> (most_bits - 1)); find_sizes(code, &all, least) > most_bits;)
        least *= 2;
    assign_bits(code, &all, symbols);
}
