/* The lines are put together by hand. Each request has one, and a JSON library would take a tenth of the
 * network thread's time for it. */
#include "log.h"

#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#include "printable.h"
#include "tokens.h"

enum { WAIT_MILLISECONDS = 100, LONGEST_STRING = 1024 };

/* It has room for all of a request's strings, even if each of their bytes needs an escape. */
typedef struct line {
    char text[PIPE_BUF];
    size_t size;
} line;

static void put(line *to, const char *text) {
    size_t size = FR_MIN(strlen(text), sizeof to->text - to->size);
    memcpy(to->text + to->size, text, size);
    to->size += size;
}

static void put_key(line *to, const char *key) {
    put(to, ",\"");
    put(to, key);
    put(to, "\":");
}

static void put_string(line *to, const char *key, const char *text) {
    char copy[LONGEST_STRING];
    server_printable(copy, sizeof copy, text);
    put_key(to, key);
    put(to, "\"");
    for (const char *at = copy; *at && to->size + strlen("\\\"\"}\n") <= sizeof to->text; at++) {
        if (*at == '"' || *at == '\\')
            to->text[to->size++] = '\\';
        to->text[to->size++] = *at;
    }
    put(to, "\"");
}

static void put_count(line *to, const char *key, uint64_t count) {
    put_key(to, key);
    put(to, server_print_count(count).text);
}

static void put_milliseconds(line *to, const char *key, double seconds) {
    put_key(to, key);
    put(to, server_print_milliseconds(seconds).text);
}

/* The time is in UTC, by RFC 3339. */
static void begin_line(server_log *log, line *to, const char *level) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != log->second || !log->date[0]) {
        struct tm parts;
        log->second = now.tv_sec;
        strftime(log->date, sizeof log->date, "%FT%T.", gmtime_r(&now.tv_sec, &parts));
    }
    to->size = 0;
    put(to, "{\"time\":\"");
    put(to, log->date);
    put(to, server_print_count(1000 + (uint64_t)now.tv_nsec / 1000000).text + 1); /* three digits */
    put(to, "Z\"");
    put_string(to, "level", level);
}

static void end_line(server_log *log, line *ended) {
    put(ended, "}\n");
    if (log->size + ended->size > sizeof log->text)
        server_log_flush(log);
    memcpy(log->text + log->size, ended->text, ended->size);
    log->size += ended->size;
    log->lines++;
}

void server_log_flush(server_log *log) {
    if (!log->lines)
        return;
    struct pollfd output = {.fd = STDERR_FILENO, .events = POLLOUT};
    log->blocked = poll(&output, 1, log->blocked ? 0 : WAIT_MILLISECONDS) != 1 ||
                   write(STDERR_FILENO, log->text, log->size) != (ssize_t)log->size;
    log->dropped += log->blocked ? log->lines : 0;
    log->size = log->lines = 0;
}

void server_log_event(server_log *log, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    line event;
    begin_line(log, &event, "info");
    put_string(&event, "message", text);
    end_line(log, &event);
    server_log_flush(log);
}

static void put_stages(line *to, const server_exchange *exchange) {
    const double *seconds = exchange->call->response.seconds;
    put_milliseconds(to, "queue_ms", exchange->queue_seconds);
    put_milliseconds(to, "parse_ms", seconds[API_STAGE_PARSE]);
    put_milliseconds(to, "render_ms", seconds[API_STAGE_RENDER]);
    put_milliseconds(to, "encode_ms", seconds[API_STAGE_ENCODE]);
}

void server_log_request(server_log *log, const server_exchange *exchange, int status, double seconds) {
    const api_call *call = exchange->call;
    line request;
    begin_line(log, &request, status >= 500 ? "error" : status >= 400 ? "warning" : "info");
    put_string(&request, "request_id", exchange->id);
    put_string(&request, "client", exchange->address);
    put_string(&request, "method", exchange->method);
    put_string(&request, "path", exchange->path);
    put_count(&request, "status", (uint64_t)status);
    put_milliseconds(&request, "duration_ms", seconds);
    put_count(&request, "bytes_in", exchange->received);
    put_count(&request, "bytes_out", exchange->sent);
    if (exchange->token)
        put_string(&request, "token", exchange->token->name);
    if (exchange->url_key)
        put_count(&request, "url_key", exchange->url_key);
    if (exchange->lender)
        put_string(&request, "shared_with", exchange->lender->id);
    if (call->response.timed)
        put_stages(&request, exchange);
    if (call->response.code && status == call->response.status) {
        put_string(&request, "code", call->response.code);
        put_string(&request, "detail", call->context.job.error.message);
    }
    end_line(log, &request);
}
