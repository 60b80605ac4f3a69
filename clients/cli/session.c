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

/* A problem is always one piece. The parser is jansson's own, as the call may be out of time or memory. */
static bool fail_with_problem(const cli_options *options, api_call *call) {
    const api_response *response = &call->response;
    io_bytes body = response->body.count ? response->body.items[0] : io_bytes_of("");
    json_t *problem = json_loadb(body.data, body.size, 0, NULL);
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    const char *pointer = json_string_value(json_object_get(problem, "pointer"));
    fr_job *job = &call->context.job;
    bool names_server_flag = detail && options->server &&
                             (response->status == 413 || response->status >= 500) && strstr(detail, " --");
    if (detail)
        fr_set_error(job, FR_INVALID_VALUE, pointer, "%s%s", detail,
                     names_server_flag ? " (on the server, frustad)" : "");
    else
        fr_set_error(job, FR_INVALID_VALUE, NULL,
                     "the answer, with the HTTP status %d, is not from a frustad; check --server",
                     response->status);
    if (pointer && *pointer && cli_parameter(options, pointer + 1))
        snprintf(job->error.field, sizeof job->error.field, "--%s", pointer + 1);
    json_decref(problem);
    return false;
}

bool cli_send(const cli_session *session, api_call *call) {
    if (!session->remote)
        api_call_run(call);
    else if (!cli_remote_run(session->remote, call))
        return false;
    return (call->response.status < 300 && cli_ending_for(call->response.content_type)) ||
           fail_with_problem(session->options, call);
}
