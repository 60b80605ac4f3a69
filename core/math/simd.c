#include "math/simd.h"

/* A table of ROW(n) for each byte n. */
#define ROWS_4(ROW, n) ROW(n), ROW((n) + 1), ROW((n) + 2), ROW((n) + 3)
#define ROWS_16(ROW, n) ROWS_4(ROW, n), ROWS_4(ROW, (n) + 4), ROWS_4(ROW, (n) + 8), ROWS_4(ROW, (n) + 12)
#define ROWS_64(ROW, n) ROWS_16(ROW, n), ROWS_16(ROW, (n) + 16), ROWS_16(ROW, (n) + 32), ROWS_16(ROW, (n) + 48)
#define ROWS_256(ROW) ROWS_64(ROW, 0), ROWS_64(ROW, 64), ROWS_64(ROW, 128), ROWS_64(ROW, 192)
#define EACH_BIT(TERM, n)                                                                                      \
    (TERM(n, 0) | TERM(n, 1) | TERM(n, 2) | TERM(n, 3) | TERM(n, 4) | TERM(n, 5) | TERM(n, 6) | TERM(n, 7))
#define SET_BELOW(n, k) __builtin_popcount((n) & ((1 << (k)) - 1))

/* Bit k of n puts k in the byte after those of the set bits below it. */
#define POSITION(n, k) ((uint64_t)((n) >> (k)&1) * (k) << 8 * SET_BELOW(n, k))
#define POSITIONS(n) EACH_BIT(POSITION, n)

#define COUNT(n, k) ((uint64_t)SET_BELOW(n, (k) + 1) << 8 * (k))
#define COUNTS(n) EACH_BIT(COUNT, n)

const uint64_t fr_set_bit_positions[256] = {ROWS_256(POSITIONS)};
const uint64_t fr_set_bit_counts[256] = {ROWS_256(COUNTS)};
