/* Comparing vectors and matrices of doubles. */
#ifndef TEST_CLOSE_H
#define TEST_CLOSE_H

#include <criterion/criterion.h>

/* The largest difference between `count` doubles; infinite if any is NaN. */
double test_difference(const void *a, const void *b, size_t count);

/* Fails unless `actual` is within `tolerance` of the rest, which is of the same type:
 * `TEST_CLOSE(point, 1e-12, (fr_vec3){1, 2, 3})`. */
#define TEST_CLOSE(actual, tolerance, ...)                                                                     \
    do {                                                                                                       \
        __typeof__(actual) pair_[2] = {actual, __VA_ARGS__};                                                   \
        double off_ = test_difference(pair_, pair_ + 1, sizeof pair_ / 2 / sizeof(double));                    \
        if (!(off_ <= (tolerance)))                                                                            \
            cr_assert_fail("%s is %g away from %s", #actual, off_, #__VA_ARGS__);                              \
    } while (0)

#endif
