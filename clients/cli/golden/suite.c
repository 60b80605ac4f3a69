#include "golden/suite.h"

#include <errno.h>
#include <unistd.h>

#include "console.h"
#include "files.h"
#include "formats.h"
#include "golden/compare.h"
#include "golden/junit.h"
#include "inputs.h"
#include "io/disk/paths.h"
#include "io/disk/read.h"
#include "layout.h"
#include "request.h"

/* The files of one case. */
typedef struct paths {
    const char *expected, *actual, *difference;
} paths;

static bool name_files(api_call *call, const cli_options *options, const cli_input *input, paths *files) {
    io_context *context = &call->context;
    const char *ending = cli_ending_for(call->response.content_type);
    const char *stem = io_printf(context, "%.*s", io_stem_length(input->path), input->path);
    const char *kept = options->output ? io_printf(context, "%s%s%s", options->output,
                                                   io_slash_after(options->output), input->stem)
                                       : stem;
    return stem && kept && (files->expected = io_printf(context, "%s%s", stem, ending)) &&
           (files->actual = io_printf(context, "%s.actual%s", kept, ending)) &&
           (files->difference = io_printf(context, "%s.diff.png", kept));
}

static bool get_reply(const cli_session *session, const cli_input *input, api_call *call, paths *files) {
    const cli_command *command = cli_command_for_file(input->path) ?: &cli_commands[0];
    cli_form form;
    if (!cli_build_request(call, session->options, command, input->path, NULL, &form) ||
        !cli_send(session, call) || !name_files(call, session->options, input, files))
        return false;
    if (cli_form_has_read(&form, files->expected))
        return io_fail(&call->context, FR_INVALID_VALUE, "%s is both an input and the golden file; rename one",
                       files->expected);
    return !io_path_ends_with(files->expected, ".json") ||
           cli_lay_out_json(&call->context, NULL, &call->response.body);
}

/* False, with the error set, if the reply is not as expected. */
static bool check(api_call *call, const cli_options *options, const paths *files, io_buffer_list *difference) {
    io_context *context = &call->context;
    io_bytes expected, actual;
    if (access(files->expected, F_OK) != 0 && errno == ENOENT)
        return io_fail(context, FR_INVALID_VALUE, "%s is missing; --update writes it", files->expected);
    cli_tolerance tolerance = {options->tolerance, options->max_different};
    if (!io_read_file(context, files->expected, &expected))
        return io_fail(context, IO_UNREADABLE, "%s: %s", files->expected, context->job.error.message);
    return cli_join(context, &call->response.body, &actual) &&
           cli_compare(context, expected, actual, tolerance, difference);
}

static cli_verdict judge(const cli_session *session, const cli_input *input, api_call *call) {
    io_context *context = &call->context;
    paths files;
    if (!get_reply(session, input, call, &files))
        return CLI_BROKEN;
    unlink(files.actual);
    unlink(files.difference);
    io_buffer_list difference = {0};
    if (check(call, session->options, &files, &difference))
        return CLI_PASSED;
    if (session->options->update)
        return cli_write_file(context, files.expected, &call->response.body) ? CLI_UPDATED : CLI_BROKEN;
    if (!cli_write_file(context, files.actual, &call->response.body) ||
        (difference.size && !cli_write_file(context, files.difference, &difference)))
        return CLI_BROKEN;
    fr_set_error(&context->job, FR_INVALID_VALUE, NULL, "%s; see %s", context->job.error.message,
                 difference.size ? files.difference : files.actual);
    return CLI_DIFFERED;
}

static bool run_case(cli_session *session, const cli_input *input, cli_result *result) {
    double start = fr_now();
    api_call *call = cli_call_create(session);
    *result = (cli_result){.name = input->stem, .path = input->path, .verdict = judge(session, input, call)};
    result->seconds = fr_now() - start;
    cli_text reason = cli_error_text(&call->context.job.error);
    bool quiet = session->options->quiet, failed = result->verdict >= CLI_DIFFERED;
    if (!quiet)
        cli_report_warnings(input->path, &call->context.warnings);
    api_call_destroy(call);
    if (failed)
        cli_complain("%s: %s", input->path, reason.text);
    if (!quiet)
        cli_say(stdout, "%-8s%s",
                failed                           ? "FAILED"
                : result->verdict == CLI_UPDATED ? "updated"
                                                 : "ok",
                input->path);
    return !failed || (result->message = io_printf(&session->context, "%s", reason.text));
}

/* One at a time, so that each render spreads over all the threads. */
static bool run_cases(cli_session *session, const cli_inputs *inputs, size_t counts[CLI_VERDICT_COUNT]) {
    io_context *context = &session->context;
    cli_result *results = io_alloc(context, inputs->count, sizeof *results);
    if (!results)
        return false;
    for (size_t i = 0; i < inputs->count; i++) {
        if (!run_case(session, &inputs->items[i], &results[i]))
            return false;
        counts[results[i].verdict]++;
    }
    const char *junit = session->options->junit;
    return !junit || cli_write_junit(context, junit, session->options->inputs[0], results, inputs->count);
}

bool cli_run_suite(cli_session *session) {
    cli_inputs inputs;
    size_t counts[CLI_VERDICT_COUNT] = {0};
    if (!cli_list_inputs(&session->context, session->options, &inputs) ||
        !run_cases(session, &inputs, counts)) {
        cli_complain("%s", session->context.job.error.message);
        return false;
    }
    size_t failed = counts[CLI_DIFFERED] + counts[CLI_BROKEN] + inputs.failed_folders;
    printf("%zu passed, %zu failed", counts[CLI_PASSED], failed);
    if (session->options->update)
        printf(", %zu updated", counts[CLI_UPDATED]);
    putchar('\n');
    return !failed;
}
