/* Huffman codes as deflate has them (RFC 1951, 3.2.2). A picture needs several, and ISA-L takes three times as
 * long to make one. */
#ifndef IO_IMAGES_HUFFMAN_H
#define IO_IMAGES_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

enum { IO_HUFFMAN_MAX_SYMBOLS = 286, IO_HUFFMAN_MAX_BITS = 15, IO_HUFFMAN_COUNT_BITS = 21 };

typedef struct io_huffman_code {
    uint8_t sizes[IO_HUFFMAN_MAX_SYMBOLS]; /* 0 for a symbol that has no code */
    uint16_t bits[IO_HUFFMAN_MAX_SYMBOLS]; /* the first to be sent is the lowest */
} io_huffman_code;

/* A complete code for the symbols that occur, and for at least two. `symbols` is from 2 to 2^(most_bits - 1),
 * and each count is below 2^IO_HUFFMAN_COUNT_BITS. */
void io_huffman_make(io_huffman_code *code, const uint32_t *counts, size_t symbols, int most_bits);

#endif
