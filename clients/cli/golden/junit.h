/* The results of a suite, and their report in JUnit's XML. */
#ifndef CLI_GOLDEN_JUNIT_H
#define CLI_GOLDEN_JUNIT_H

#include "io/context.h"

typedef enum cli_verdict {
    CLI_PASSED,
    CLI_UPDATED,
    CLI_DIFFERED,
    CLI_BROKEN, /* there was no reply to compare */
    CLI_VERDICT_COUNT
} cli_verdict;

typedef struct cli_result {
    const char *name, *path;
    cli_verdict verdict;
    const char *message; /* for the last two verdicts */
    double seconds;
} cli_result;

bool cli_write_junit(io_context *context, const char *path, const char *suite, const cli_result *results,
                     size_t count);

#endif
