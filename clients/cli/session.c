#include "session.h"

#include <jansson.h>
#include <stdlib.h>

#include "console.h"
#include "formats.h"
#include "remote/remote.h"

bool cli_session_open(cli_session *session, const cli_options *options) {
    *session = (cli_session){.options = options, .context.limits = options->limits};
    fr_job *job = &session->context.job;
    api_service_options wanted = {.limits = options->limits,
                                  .threads = (int)options->threads,
                                  .simd = options->simd,
                                  .describe_only = options->command->kind == CLI_INFO};
    session->service = api_service_create(&wanted, &job->error);
    if (session->service && options->server)
        session->remote = cli_remote_open(job, options->server, options->token);
    if (session->service && (session->remote || !options->server))
        return true;
    cli_complain("%s", job->error.message);
    cli_session_close(session);
    return false;
}

void cli_session_close(cli_session *session) {
    fr_arena_free(&session->context.arena);
    cli_remote_close(session->remote);
    if (session->service)
        api_service_destroy(session->service);
}

api_call *cli_call_create(const cli_session *session) {
    api_call *call = api_call_create(session->service);
    if (!call) {
        cli_complain("%s", "out of memory");
        _Exit(EXIT_FAILURE);
    }
    if (session->options->timeout > 0)
        call->context.job.deadline = fr_now() + session->options->timeout;
    return call;
}

static bool fail_with_problem(const cli_options *options, api_call *call, const json_t *problem) {
    json_int_t status = json_integer_value(json_object_get(problem, "status"));
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    const char *pointer = json_string_value(json_object_get(problem, "pointer"));
    fr_job *job = &call->context.job;
    bool names_server_flag =
        detail && options->server && (status == 413 || status >= 500) && strstr(detail, " --");
    if (detail)
        fr_set_error(job, FR_INVALID_VALUE, pointer, "%s%s", detail,
                     names_server_flag ? " (on the server, frustad)" : "");
    else
        fr_set_error(job, FR_INVALID_VALUE, NULL,
                     "the answer, with the HTTP status %d, is not from a frustad; check --server",
                     call->response.status);
    if (pointer && *pointer && cli_parameter(options, pointer + 1))
        snprintf(job->error.field, sizeof job->error.field, "%s", cli_flag_of(pointer + 1));
    return false;
}

/* A problem is always one buffer. The parser is jansson's own, as the call may be out of time or memory. */
static bool check_response(const cli_options *options, api_call *call) {
    const api_response *response = &call->response;
    if (response->status < 300 && cli_ending_for(response->content_type))
        return true;
    io_bytes body = response->body.count ? response->body.items[0] : io_bytes_of("");
    json_t *problem = json_loadb(body.data, body.size, 0, NULL);
    fail_with_problem(options, call, problem);
    json_decref(problem);
    return false;
}

static bool check_status(const cli_options *options, const cli_stream *stream) {
    io_context *context = &stream->call->context;
    const char *text = stream->status.data ? stream->status.data : "";
    json_t *status = json_loadb(text, strnlen(text, stream->status.size), 0, NULL);
    if (!status)
        return io_fail(context, IO_UNREADABLE, "the stream ended before its last frame");
    const json_t *warnings = json_object_get(status, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        io_warn(context, "%s", json_string_value(json_array_get(warnings, i)) ?: "");
    const json_t *problem = json_object_get(status, "error");
    if (problem) {
        const fr_error *error = &context->job.error;
        fail_with_problem(options, stream->call, problem);
        fr_set_error(&context->job, error->code, error->field, "in frame %lld, %s",
                     json_integer_value(json_object_get(status, "frames")), error->message);
    }
    json_decref(status);
    return !problem;
}

static bool run_here(api_call *call, cli_stream *stream) {
    api_response *response = &call->response;
    api_call_run(call);
    if (!response->more)
        return true;
    for (; response->more; api_call_proceed(call))
        if (!cli_stream_pass(stream, &response->body))
            return false;
    io_buffer_list last = response->body;
    response->body = (io_buffer_list){0};
    return cli_stream_pass(stream, &last);
}

bool cli_send_streaming(const cli_session *session, api_call *call, cli_reader reader) {
    const cli_options *options = session->options;
    cli_stream stream = {call, reader, .timeout = options->timeout};
    bool ok = (session->remote ? cli_remote_run(session->remote, call, &stream) : run_here(call, &stream)) &&
              (stream.begun ? check_status(options, &stream) : check_response(options, call));
    fr_free(stream.status.data);
    return ok;
}

typedef struct gathering {
    io_context *context;
    io_buffer_list whole;
} gathering;

static bool gather(void *user, const io_buffer_list *bytes) {
    gathering *so_far = user;
    for (const io_bytes *buffer = bytes->items; buffer < bytes->items + bytes->count; buffer++)
        if (!io_buffer_list_add_copy(so_far->context, &so_far->whole, buffer->data, buffer->size))
            return false;
    return true;
}

bool cli_send(const cli_session *session, api_call *call) {
    gathering stream = {.context = &call->context};
    bool ok = cli_send_streaming(session, call, (cli_reader){gather, &stream});
    if (stream.whole.size)
        call->response.body = stream.whole;
    return ok;
}
