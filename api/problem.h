/* Errors as application/problem+json (RFC 9457). */
#ifndef API_PROBLEM_H
#define API_PROBLEM_H

#include "call.h"
#include "errors.h"
#include "io/json/writer.h"

typedef struct api_problem {
    int error; /* an FR_ or API_ code */
    int status;
    const char *code, *title;
    const char *cure; /* for a message that gives none after a ";", as the core's do not; or NULL */
} api_problem;

/* Every kind of problem, ended by a row of zeros. */
extern const api_problem api_problems[];

/* Replaces the response with the problem in call->context.job.error, with Retry-After on a 503 and
 * WWW-Authenticate on a 401. It needs no memory and cannot fail. */
void api_reply_problem(api_call *call);

/* Writes that problem as an object of at most API_PROBLEM_SIZE bytes, and returns its kind. */
const api_problem *api_write_problem(api_call *call, io_writer *writer, const char *key);

/* For a problem of the caller's own: api_refuse(call, API_UNAUTHORIZED, "cause; cure"). */
void api_refuse(api_call *call, int error, const char *format, ...) FR_PRINTF(3, 4);

#endif
