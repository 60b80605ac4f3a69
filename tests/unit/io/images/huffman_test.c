#include "io/images/huffman.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#include "support/random.h"

/* Returns the bits that the counted symbols take. */
static uint64_t expect_a_complete_code(const uint32_t *counts, size_t symbols, int most_bits) {
    io_huffman_code code;
    io_huffman_make(&code, counts, symbols, most_bits);
    uint64_t bits = 0, covered = 0;
    for (size_t i = 0; i < symbols; i++) {
        int size = code.sizes[i];
        cr_assert(size <= most_bits && (size > 0 || !counts[i]));
        bits += (uint64_t)counts[i] * (uint64_t)size;
        covered += size ? 1U << (most_bits - size) : 0;
    }
    cr_expect_eq(covered, 1U << most_bits);
    return bits;
}

Test(huffman, gives_the_codes_of_the_example_in_rfc_1951) {
    const uint32_t counts[] = {2, 2, 2, 2, 2, 4, 1, 1};
    const char *const expected[] = {"010", "011", "100", "101", "110", "00", "1110", "1111"};
    io_huffman_code code;
    io_huffman_make(&code, counts, 8, IO_HUFFMAN_MAX_BITS);
    for (int i = 0; i < 8; i++) {
        char sent[IO_HUFFMAN_MAX_BITS + 1] = "";
        for (int bit = 0; bit < code.sizes[i]; bit++)
            sent[bit] = (char)('0' + (code.bits[i] >> bit & 1));
        cr_expect_str_eq(sent, expected[i]);
    }
}

static int heavier_first(const void *a, const void *b) {
    return (int)*(const uint32_t *)b - (int)*(const uint32_t *)a;
}

/* The cost of the best code is the sum of the weights that Huffman's method joins. */
static uint64_t least_bits(uint32_t *weights, size_t count) {
    uint64_t bits = 0;
    for (; count > 1; count--) {
        qsort(weights, count, sizeof *weights, heavier_first);
        bits += weights[count - 2] += weights[count - 1];
    }
    return bits;
}

Test(huffman, is_the_best_code_where_no_symbol_is_very_rare) {
    test_random random = {7};
    for (int round = 0; round < 40; round++) {
        uint32_t counts[IO_HUFFMAN_MAX_SYMBOLS];
        size_t symbols = 2 + (size_t)test_below(&random, IO_HUFFMAN_MAX_SYMBOLS - 1);
        for (size_t i = 0; i < symbols; i++)
            counts[i] = (uint32_t)((1 << round % 15) + test_below(&random, 20 << round % 15));
        uint64_t bits = expect_a_complete_code(counts, symbols, IO_HUFFMAN_MAX_BITS);
        cr_expect_eq(bits, least_bits(counts, symbols));
    }
}

Test(huffman, keeps_to_the_longest_size_for_the_counts_that_make_the_deepest_tree) {
    uint32_t fibonacci[30] = {1, 1};
    for (int i = 2; i < 30; i++)
        fibonacci[i] = fibonacci[i - 1] + fibonacci[i - 2];
    expect_a_complete_code(fibonacci, 19, 7);
    uint64_t bits = expect_a_complete_code(fibonacci, 30, IO_HUFFMAN_MAX_BITS);
    cr_expect_lt((double)bits, 1.001 * (double)least_bits(fibonacci, 30));
}

Test(huffman, is_complete_for_one_symbol_or_none) {
    cr_expect_eq(expect_a_complete_code((uint32_t[30]){0}, 30, 7), 0);
    cr_expect_eq(expect_a_complete_code((uint32_t[30]){5}, 30, 7), 5);
    cr_expect_eq(expect_a_complete_code((uint32_t[30]){[29] = 5}, 30, 7), 5);
}
