/* Seeded random numbers that are the same on every machine. */
#ifndef TEST_RANDOM_H
#define TEST_RANDOM_H

#include "frusta/base.h"

/* Start with `test_random random = {seed}`. */
typedef struct test_random {
    uint64_t state;
} test_random;

uint64_t test_bits(test_random *random);
/* From `low` up to but not including `high`. */
double test_uniform(test_random *random, double low, double high);
int test_below(test_random *random, int count);
/* Each coordinate within +-reach. */
fr_vec3 test_point(test_random *random, double reach);

#endif
