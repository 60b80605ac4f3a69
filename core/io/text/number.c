#include "io/text/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WORD_DIGITS = 19,      /* fit 64 bits */
    DECISIVE_DIGITS = 768, /* a tie between two doubles has no more */
    WORD_FIVES = 27,       /* 5^27 fits 63 bits */
    NORMAL_EXPONENT = 280, /* up to which any word of digits gives a double of full precision */
    HUGE_EXPONENT = 1000000000
};

const double io_tens[IO_EXACT_TENS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                           1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                           1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const char *read_exponent(const char *start, const char *end, int64_t *exponent) {
    if (end - start < 2 || ((*start | 0x20) != 'e' && (*start | 0x20) != 'd'))
        return start;
    const char *at = start + 1 + (start[1] == '-' || start[1] == '+');
    if (at == end || !io_is_digit(*at))
        return start;
    int64_t size = 0;
    for (; at < end && io_is_digit(*at); at++)
        size = FR_MIN(size * 10 + (*at - '0'), HUGE_EXPONENT);
    *exponent += start[1] == '-' ? -size : size;
    return at;
}

/* "nan", "nan(ind)", "infinity", and what follows Microsoft's "1." in "1.#QNAN0" or "1.#INF". */
__attribute__((cold)) static io_number read_oddity(const char *at, const char *end, double sign) {
    static const char *const words[] = {"inf", "#inf", "nan", "#ind", "#qnan", "#snan"};
    size_t word = 0;
    while (!io_bytes_start_in_any_case((io_bytes){at, (size_t)(end - at)}, words[word]))
        if (++word == FR_COUNT(words))
            return (io_number){0};
    bool infinite = word < 2;
    while (at < end && (uint8_t)*at > ' ')
        at++;
    return (io_number){infinite ? sign * INFINITY : NAN, at, NULL};
}

static uint64_t power_of_five(int64_t exponent) {
    uint64_t power = 1;
    for (uint64_t square = 5; exponent; exponent /= 2, square *= square)
        power *= exponent % 2 ? square : 1;
    return power;
}

/* digits * 10^exponent, for digits that are not 0. It is worked out to 63 bits or more, a word of fives at a
 * time. False if what was cut off on the way might change the rounding. */
static bool scale_widely(uint64_t digits, int64_t exponent, double *value) {
    enum { SPARE_BITS = 64 - DBL_MANT_DIG, HALF = 1 << (SPARE_BITS - 1) };
    int shift = __builtin_clzll(digits);
    uint64_t bits = digits << shift;
    int64_t twos = exponent - shift;
    uint64_t doubt = 0; /* how much greater `bits` may be in truth */
    for (int64_t left = llabs(exponent); left > 0; left -= WORD_FIVES) {
        uint64_t fives = power_of_five(FR_MIN(left, WORD_FIVES));
        int room = __builtin_clzll(fives);
        fives <<= room;
        bits = exponent < 0 ? (uint64_t)(((unsigned __int128)bits << 63) / fives)
                            : (uint64_t)((unsigned __int128)bits * fives >> 64);
        shift = __builtin_clzll(bits);
        bits <<= shift;
        twos += (exponent < 0 ? room - 63 : 64 - room) - shift;
        doubt += 5; /* a step is off by under 1 in 2^62, and `bits` is under 2^64 */
    }
    if (HALF - (bits & (2 * HALF - 1)) <= doubt)
        return false;
    /* The mantissa's leading 1, and any carry of the rounding, add to the exponent's field. */
    uint64_t field = (uint64_t)(twos + 63 + DBL_MAX_EXP - 2) << (DBL_MANT_DIG - 1);
    bits = field + (bits >> SPARE_BITS) + (bits / HALF & 1);
    memcpy(value, &bits, sizeof bits);
    return true;
}

/* Without a decimal point, strtod does not depend on the locale. */
__attribute__((cold, noinline)) static double convert_slowly(const char *at, const char *end,
                                                             int64_t exponent) {
    char text[DECISIVE_DIGITS + 32];
    size_t size = 0;
    bool sticky = false;
    for (; at < end; at++) {
        if (!io_is_digit(*at) || (size == 0 && *at == '0'))
            continue;
        if (size < DECISIVE_DIGITS) {
            text[size++] = *at;
        } else {
            sticky |= *at != '0';
            exponent++;
        }
    }
    snprintf(text + size, sizeof text - size, "%de%lld", sticky, (long long)exponent - 1);
    return strtod(text, NULL);
}

static bool fit_a_word(const char *at, const char *end, int64_t count) {
    for (; count > WORD_DIGITS && at < end && (*at == '0' || !io_is_digit(*at)); at++)
        count -= *at == '0';
    return count <= WORD_DIGITS;
}

io_number io_number_finish(const char *first, const char *point, const char *last, const char *end,
                           uint64_t digits, double sign) {
    bool comma = end - point > 1 && *point == ',' && io_is_digit(point[1]);
    if (comma)
        last = io_digits_read(point + 1, end, &digits);
    bool fraction = last > point;
    int64_t count = last - first - fraction;
    if (count == 0 || (fraction && last < end && *last == '#')) {
        io_number odd = read_oddity(count ? last : first, end, sign);
        if (odd.end || count == 0)
            return odd;
    }
    int64_t exponent = point - first - count;
    io_number number = {.end = read_exponent(last, end, &exponent), .comma = comma ? point : NULL};
    bool fits = fit_a_word(first, last, count);
    if (fits && digits <= (uint64_t)1 << 53 && exponent >= -IO_EXACT_TENS && exponent <= IO_EXACT_TENS)
        number.value =
            exponent < 0 ? (double)(int64_t)digits / io_tens[-exponent] : (double)digits * io_tens[exponent];
    else if (!fits || !digits || llabs(exponent) > NORMAL_EXPONENT ||
             !scale_widely(digits, exponent, &number.value))
        number.value = convert_slowly(first, last, exponent);
    number.value *= sign;
    return number;
}
