#include "problem.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "errors.h"

const api_problem api_problems[] = {
    {IO_UNREADABLE, 400, "unreadable", "Bad Request", NULL},
    {API_UNAUTHORIZED, 401, "unauthorized", "Unauthorized", NULL},
    {API_FORBIDDEN, 403, "forbidden", "Forbidden", NULL},
    {API_NOT_FOUND, 404, "not_found", "Not Found", NULL},
    {API_ASSET_NOT_FOUND, 404, "asset_not_found", "Not Found", NULL},
    {API_METHOD_NOT_ALLOWED, 405, "method_not_allowed", "Method Not Allowed", NULL},
    {API_PRECONDITION_FAILED, 412, "precondition_failed", "Precondition Failed", NULL},
    {FR_LIMIT_EXCEEDED, 413, "limit_exceeded", "Content Too Large", "ask for less, or raise --max-memory"},
    {IO_UNSUPPORTED_FORMAT, 415, "unsupported_format", "Unsupported Media Type", NULL},
    {FR_INVALID_VALUE, 422, "invalid_value", "Unprocessable Content", NULL},
    {IO_UNKNOWN_KEY, 422, "unknown_key", "Unprocessable Content", NULL},
    {API_STORAGE_FAILED, 500, "storage_failed", "Internal Server Error", NULL},
    {API_ASSET_DAMAGED, 500, "asset_damaged", "Internal Server Error", NULL},
    {API_NOT_IMPLEMENTED, 501, "not_implemented", "Not Implemented", NULL},
    {API_OVERLOADED, 503, "overloaded", "Service Unavailable", NULL},
    {FR_OUT_OF_MEMORY, 503, "overloaded", "Service Unavailable", "try again shortly, or raise --max-memory"},
    {API_STORAGE_UNAVAILABLE, 503, "storage_unavailable", "Service Unavailable", NULL},
    {FR_DEADLINE_EXCEEDED, 504, "deadline_exceeded", "Gateway Timeout", "ask for less, or raise --timeout"},
    {API_STORAGE_FULL, 507, "storage_full", "Insufficient Storage", NULL},
    {0}};

enum { DETAIL_SIZE = sizeof(((fr_error *)NULL)->message) + 96 };

/* A byte takes at most six when it is escaped. */
static_assert(API_PROBLEM_SIZE >= 6 * (DETAIL_SIZE + sizeof(((fr_error *)NULL)->field)) + 512,
              "the longest problem must fit");

static const api_problem *find_problem(int error) {
    const api_problem *problem = api_problems;
    while (problem->status && problem->error != error)
        problem++;
    assert(problem->status);
    return problem;
}

static const char *unit_name(io_place place) {
    return place.unit == IO_AT_LINE ? "line" : "byte";
}

/* The place goes between the cause and the cure. */
static void compose_detail(const io_context *context, const api_problem *problem, char detail[DETAIL_SIZE]) {
    const char *message = context->job.error.message;
    int cause = (int)strcspn(message, ";");
    char place[40] = "";
    if (context->place.unit != IO_NOWHERE)
        snprintf(place, sizeof place, " (%s %" PRIu64 ")", unit_name(context->place), context->place.at);
    bool needs_cure = !message[cause] && problem->cure && !strstr(message, "--");
    snprintf(detail, DETAIL_SIZE, "%.*s%s%s%s", cause, message, place, needs_cure ? "; " : "",
             needs_cure ? problem->cure : message + cause);
}

/* The shapes and the workers' scratch are not in a call's own budget, so it can run out below its limit. With
 * no other call to wait for, trying again would not help. */
static void blame_lone_call(api_call *call) {
    fr_job *job = &call->context.job;
    if (job->error.code == FR_OUT_OF_MEMORY && atomic_exchange(&call->service->starved_alone, false))
        fr_set_error(job, FR_LIMIT_EXCEEDED, job->error.field,
                     "the work needs more than its %" PRIu64 " bytes of memory",
                     call->context.limits.max_memory);
}

const api_problem *api_write_problem(api_call *call, io_writer *writer, const char *key) {
    blame_lone_call(call);
    io_context *context = &call->context;
    const api_problem *problem = find_problem(context->job.error.code);
    char detail[DETAIL_SIZE];
    compose_detail(context, problem, detail);

    io_begin_object(writer, key);
    io_write_string(writer, "title", problem->title);
    io_write_integer(writer, "status", problem->status);
    io_write_string(writer, "code", problem->code);
    io_write_string(writer, "detail", detail);
    if (context->job.error.field[0])
        io_write_string(writer, "pointer", context->job.error.field);
    if (context->place.unit != IO_NOWHERE)
        io_write_integer(writer, unit_name(context->place), (int64_t)context->place.at);
    io_end_object(writer);
    return problem;
}

void api_reply_problem(api_call *call) {
    io_writer writer = {.job = &call->context.job, .text = {call->problem, 0, sizeof call->problem}};
    const api_problem *problem = api_write_problem(call, &writer, NULL);
    api_response *response = &call->response;
    response->status = problem->status;
    response->code = problem->code;
    response->header_count = 0;
    response->more = false;
    api_reply_body(call, "application/problem+json", (io_bytes){call->problem, writer.text.size});
    if (problem->status == 401)
        api_reply_header(call, "WWW-Authenticate", "Bearer");
    if (problem->status == 503)
        api_reply_header(call, "Retry-After", "1");
}

void api_refuse(api_call *call, int error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fr_set_error_list(&call->context.job, error, NULL, format, arguments);
    va_end(arguments);
    api_reply_problem(call);
}
