/* Failing a job, and asking whether it may go on. */
#ifndef FR_BASE_JOB_H
#define FR_BASE_JOB_H

#include <stdarg.h>

#include "base/macros.h"
#include "frusta/base.h"

/* Replaces the job's error. `field` may be NULL. The arguments may point into the old error. */
void fr_set_error(fr_job *job, int code, const char *field, const char *format, ...) FR_PRINTF(4, 5);
void fr_set_error_list(fr_job *job, int code, const char *field, const char *format, va_list arguments)
    FR_PRINTF(4, 0);

/* For `return fr_fail(job, code, field, format, ...)`. A macro, so that analysers see the false. */
#define fr_fail(...) (fr_set_error(__VA_ARGS__), fr_failed())

static inline bool fr_failed(void) {
    return false;
}

/* False, with the error set, once the deadline has passed or the job is cancelled. About 30 ns. */
bool fr_job_check(fr_job *job);

/* The same for the body of a tight loop: looks only when `step` is a multiple of 4096. */
static inline bool fr_job_check_at(fr_job *job, size_t step) {
    return step % 4096 != 0 || fr_job_check(job);
}

#endif
