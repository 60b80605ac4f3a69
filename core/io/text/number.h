/* Decimal numbers, whatever the locale and whichever program printed them. */
#ifndef IO_TEXT_NUMBER_H
#define IO_TEXT_NUMBER_H

#include "io/context.h"

typedef struct io_number {
    double value;      /* correctly rounded; infinite if too large */
    const char *end;   /* NULL if there was no number */
    const char *comma; /* its decimal comma, or NULL */
} io_number;

static inline bool io_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Appends the run of digits at `at` to `sum`, modulo 2^64, and returns its end. The first eight bytes are taken
 * as one little-endian word, which spares a branch for each digit (after Lemire, 2021). */
static inline const char *io_digits_read(const char *at, const char *end, uint64_t *sum) {
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    if (end - at >= 8) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        word ^= 0x3030303030303030;
        uint64_t others = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
        unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        if (count == 0)
            return at;
        word <<= 64 - 8 * count;
        word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
        word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
        *sum = *sum * tens[count] + (word * (1 + (10000ULL << 32)) >> 32);
        at += count;
        if (others)
            return at;
    }
    for (; at < end && io_is_digit(*at); at++)
        *sum = *sum * 10 + (uint64_t)(*at - '0');
    return at;
}

enum { IO_EXACT_TENS = 22 };
/* The powers of ten that a double holds exactly. */
extern const double io_tens[IO_EXACT_TENS + 1];

/* The rest of io_number_read, for any number but the plainest. Its digits so far run from `first` to `last`,
 * and those of its whole part to `point`. */
io_number io_number_finish(const char *first, const char *point, const char *last, const char *end,
                           uint64_t digits, double sign);

/* Reads the number that starts at `at`. It may have a decimal comma before a digit, or Fortran's D for E, or be
 * a NaN or an infinity as any C library prints them. */
static inline io_number io_number_read(const char *at, const char *end) {
    static const double signs[] = {1, -1}; /* a branch here would be a guess */
    if (at == end)
        return (io_number){0};
    double sign = signs[*at == '-'];
    at += (*at == '-') | (*at == '+');
    uint64_t digits = 0;
    const char *point = io_digits_read(at, end, &digits);
    const char *fraction = point;
    const char *last = point;
    if (point < end && *point == '.')
        last = io_digits_read(++fraction, end, &digits);
    if (point == at || last - at > 15 || (last < end && (uint8_t)*last > ' '))
        return io_number_finish(at, point, last, end, digits, sign);
    /* Clinger's fast path: two exact operands, and so one rounding. */
    return (io_number){sign * ((double)(int64_t)digits / io_tens[last - fraction]), last, NULL};
}

#endif
