/* Finding and comparing numbers in a JSON reply. */
#ifndef TEST_NUMBERS_H
#define TEST_NUMBERS_H

#include "support/calls.h"

/* The value at a path such as "points/0/ndc" of a successful reply, or NULL if there is none. */
json_t *test_at(const test_reply *reply, const char *path);

/* Fails the test unless that value is `expected`, which is JSON with ' for ", to within 1e-9 in each number. An
 * object may have more keys than are expected. */
void test_expect_json(const test_reply *reply, const char *path, const char *format, ...) FR_PRINTF(3, 4);

#endif
