/* Compares a picture's pixels with linear colours that a test has worked out. */
#ifndef TEST_EXPECTED_COLORS_H
#define TEST_EXPECTED_COLORS_H

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#include "support/picture.h"

static inline int srgb_byte(double linear) {
    linear = fmin(linear, 1);
    return (int)lround(255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055));
}

static inline void expect_near(const test_picture *p, int x, int y, double r, double g, double b) {
    uint32_t got = test_color_at(p, x, y);
    const double wanted[] = {r, g, b};
    for (int i = 0; i < 3; i++)
        cr_assert_leq(abs((int)(got >> (24 - 8 * i) & 255) - srgb_byte(wanted[i])), 1,
                      "%d, %d is %08x; channel %d should be %d", x, y, got, i, srgb_byte(wanted[i]));
}

#endif
