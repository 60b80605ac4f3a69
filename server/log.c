#include "log.h"

#include <jansson.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "printable.h"
#include "tokens.h"

enum { WAIT_MILLISECONDS = 100 };

/* RFC 3339, in UTC. */
static json_t *timestamp(void) {
    struct timespec now;
    struct tm parts;
    char text[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(text, sizeof text, "%FT%T", gmtime_r(&now.tv_sec, &parts));
    return json_sprintf("%s.%03ldZ", text, now.tv_nsec / 1000000);
}

/* A pipe that polls as writable takes PIPE_BUF bytes whole and without blocking. */
static void write_line(server_log *log, json_t *object) {
    char line[PIPE_BUF];
    size_t size = json_dumpb(object, line, sizeof line - 1, JSON_COMPACT | JSON_REAL_PRECISION(12));
    json_decref(object);
    struct pollfd output = {.fd = STDERR_FILENO, .events = POLLOUT};
    log->blocked = !size || size >= sizeof line || poll(&output, 1, log->blocked ? 0 : WAIT_MILLISECONDS) != 1;
    if (!log->blocked) {
        line[size++] = '\n';
        log->blocked = write(STDERR_FILENO, line, size) != (ssize_t)size;
    }
    log->dropped += log->blocked;
}

static json_t *printable_string(const char *text) {
    char copy[1024];
    server_printable(copy, sizeof copy, text);
    return json_string(copy);
}

void server_log_event(server_log *log, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    write_line(
        log, json_pack("{so ss so}", "time", timestamp(), "level", "info", "message", printable_string(text)));
}

static json_t *milliseconds(double seconds) {
    return json_real(round(seconds * 1e6) / 1e3);
}

static void add_stages(json_t *line, const server_exchange *exchange) {
    const double *seconds = exchange->call->response.seconds;
    json_object_set_new(line, "queue_ms", milliseconds(exchange->queue_seconds));
    json_object_set_new(line, "parse_ms", milliseconds(seconds[API_STAGE_PARSE]));
    json_object_set_new(line, "render_ms", milliseconds(seconds[API_STAGE_RENDER]));
    json_object_set_new(line, "encode_ms", milliseconds(seconds[API_STAGE_ENCODE]));
}

void server_log_request(server_log *log, const server_exchange *exchange, int status, double seconds) {
    const api_call *call = exchange->call;
    const char *level = status >= 500 ? "error" : status >= 400 ? "warning" : "info";
    json_t *line =
        json_pack("{so ss ss ss ss ss si so sI sI}", "time", timestamp(), "level", level, "request_id",
                  exchange->id, "client", exchange->address, "method", exchange->method, "path", exchange->path,
                  "status", status, "duration_ms", milliseconds(seconds), "bytes_in",
                  (json_int_t)exchange->received, "bytes_out", (json_int_t)exchange->sent);
    if (exchange->token)
        json_object_set_new(line, "token", json_string(exchange->token->name));
    if (exchange->url_key)
        json_object_set_new(line, "url_key", json_integer((json_int_t)exchange->url_key));
    if (exchange->lender)
        json_object_set_new(line, "shared_with", json_string(exchange->lender->id));
    if (call->response.timed)
        add_stages(line, exchange);
    if (call->response.code && status == call->response.status) {
        json_object_set_new(line, "code", json_string(call->response.code));
        json_object_set_new(line, "detail", printable_string(call->context.job.error.message));
    }
    write_line(log, line);
}
