#include "base/job.h"

#include <stdio.h>
#include <time.h>

double fr_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void fr_set_error_list(fr_job *job, int code, const char *field, const char *format, va_list arguments) {
    fr_error error = {.code = code};
    snprintf(error.field, sizeof error.field, "%s", field ? field : "");
    vsnprintf(error.message, sizeof error.message, format, arguments);
    job->error = error;
}

void fr_set_error(fr_job *job, int code, const char *field, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fr_set_error_list(job, code, field, format, arguments);
    va_end(arguments);
}

bool fr_job_check(fr_job *job) {
    if (job->cancelled && job->cancelled(job->user))
        return fr_fail(job, FR_DEADLINE_EXCEEDED, NULL, "the work was cancelled");
    if (job->deadline > 0 && fr_now() > job->deadline)
        return fr_fail(job, FR_DEADLINE_EXCEEDED, NULL, "the work was not done by its deadline");
    return true;
}
