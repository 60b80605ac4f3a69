#include "math/simd.h"

/* Bit k of n puts k in the byte after those of the set bits below it. */
#define PLACE(n, k) ((uint64_t)((n) >> (k)&1) * (k) << 8 * __builtin_popcount((n) & ((1 << (k)) - 1)))
#define ROW(n) (PLACE(n, 1) | PLACE(n, 2) | PLACE(n, 3) | PLACE(n, 4) | PLACE(n, 5) | PLACE(n, 6) | PLACE(n, 7))
#define ROWS_4(n) ROW(n), ROW((n) + 1), ROW((n) + 2), ROW((n) + 3)
#define ROWS_16(n) ROWS_4(n), ROWS_4((n) + 4), ROWS_4((n) + 8), ROWS_4((n) + 12)
#define ROWS_64(n) ROWS_16(n), ROWS_16((n) + 16), ROWS_16((n) + 32), ROWS_16((n) + 48)

const uint64_t fr_set_bit_positions[256] = {ROWS_64(0), ROWS_64(64), ROWS_64(128), ROWS_64(192)};

#define COUNT_UP_TO(i, k) ((uint64_t)__builtin_popcount((i) & ((2 << (k)) - 1)) << 8 * (k))
#define COUNTS(i)                                                                                              \
    (COUNT_UP_TO(i, 0) | COUNT_UP_TO(i, 1) | COUNT_UP_TO(i, 2) | COUNT_UP_TO(i, 3) | COUNT_UP_TO(i, 4) |       \
     COUNT_UP_TO(i, 5) | COUNT_UP_TO(i, 6) | COUNT_UP_TO(i, 7))
#define C4(i) COUNTS(i), COUNTS((i) + 1), COUNTS((i) + 2), COUNTS((i) + 3)
#define C16(i) C4(i), C4((i) + 4), C4((i) + 8), C4((i) + 12)
#define C64(i) C16(i), C16((i) + 16), C16((i) + 32), C16((i) + 48)
const uint64_t fr_set_bit_counts[256] = {C64(0), C64(64), C64(128), C64(192)};
