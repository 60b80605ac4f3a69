#include <criterion/criterion.h>
#include <stdlib.h>
#include <zlib.h>

#include "io/images/deflate_block.h"
#include "support/random.h"

enum { MOST = 1 << 23 };

/* Tokens, and the bytes that they stand for. */
static io_deflate_token tokens[MOST / 8];
static uint8_t bytes[MOST];
static size_t token_count, byte_count;

static void add_literal(uint8_t byte) {
    tokens[token_count++] = io_deflate_literal(bytes[byte_count++] = byte);
}

static void add_match(uint32_t length, uint32_t distance) {
    tokens[token_count++] = io_deflate_match(length, distance);
    for (uint32_t i = 0; i < length; i++, byte_count++)
        bytes[byte_count] = bytes[byte_count - distance];
}

/* As two blocks, the second of which starts at the token `split`. */
static void expect_zlib_to_inflate(size_t split) {
    fr_job job = {0};
    fr_buffer stream = {0}, second = {0};
    cr_assert(io_deflate_block(&job, tokens, split, false, &stream));
    cr_assert(io_deflate_block(&job, tokens + split, token_count - split, true, &second));
    cr_assert(fr_buffer_append(&stream, &job, second.data, second.size));
    uint8_t *inflated = malloc(MOST);
    z_stream zlib = {
        .next_in = stream.data, .avail_in = (uInt)stream.size, .next_out = inflated, .avail_out = MOST};
    cr_assert_eq(inflateInit2(&zlib, -MAX_WBITS), Z_OK);
    cr_expect_eq(inflate(&zlib, Z_FINISH), Z_STREAM_END, "%s", zlib.msg ? zlib.msg : "it does not end");
    cr_expect(zlib.avail_in == 0 && zlib.total_out == byte_count && memcmp(inflated, bytes, byte_count) == 0);
    inflateEnd(&zlib);
    free(inflated);
    fr_free(stream.data);
    fr_free(second.data);
}

Test(deflate_block, holds_every_length_and_distance) {
    test_random random = {5};
    for (int i = 0; i < IO_DEFLATE_WINDOW; i++)
        add_literal((uint8_t)test_bits(&random));
    for (uint32_t distance = 1; distance <= IO_DEFLATE_WINDOW; distance++) {
        add_match(IO_DEFLATE_MIN_MATCH + distance % 256, distance);
        add_literal((uint8_t)test_bits(&random));
    }
    expect_zlib_to_inflate(token_count / 2);
}

/* Counts that grow as Fibonacci's numbers ask for the longest codes. The rarest tokens have the most extra
 * bits. */
Test(deflate_block, holds_the_longest_codes) {
    for (uint32_t symbol = 0, count = 1, before = 1; symbol < 25;
         symbol++, count += before, before = count - before)
        for (uint32_t i = 0; i < count; i++)
            add_literal((uint8_t)symbol);
    for (uint32_t code = 0, count = 1; code < 16; code++, count *= 2)
        for (uint32_t i = 0; i < count; i++)
            add_match(code < 4 ? 257 - 32 * code : 4, IO_DEFLATE_WINDOW >> code);
    expect_zlib_to_inflate(0);
}

Test(deflate_block, ends_at_any_bit) {
    for (uint8_t byte = 0; byte < 40; byte++) {
        add_literal(byte % 3);
        expect_zlib_to_inflate(token_count);
        expect_zlib_to_inflate(token_count / 2);
    }
}
