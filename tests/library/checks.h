/* Checks of a call that reports to the file's own `job`. */
#ifndef TEST_LIBRARY_CHECKS_H
#define TEST_LIBRARY_CHECKS_H

#include <criterion/criterion.h>
#include <string.h>

#define OK(call) cr_assert(call, "%s: %s", #call, job.error.message)
#define FAILS(call, expected_code, words)                                                                      \
    cr_assert(!(call) && job.error.code == (expected_code) && strstr(job.error.message, words),                \
              "%s gave %d: %s", #call, job.error.code, job.error.message)

#endif
