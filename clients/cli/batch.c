#include "batch.h"

#include <pthread.h>
#include <unistd.h>

#include "console.h"
#include "files.h"
#include "formats.h"
#include "inputs.h"
#include "io/disk/output.h"
#include "io/disk/paths.h"
#include "layout.h"
#include "pool/pool.h"
#include "request.h"

typedef struct batch {
    const cli_session *session;
    cli_inputs inputs;
    const char *file;   /* where every reply goes; or NULL, and each gets its own file in */
    const char *folder; /* "" for the current one */
    bool pictures;      /* the replies are not for reading */
    bool watched;       /* by someone who wants to see progress */
    pthread_mutex_t lock;
    size_t done, failed;
} batch;

/* chair.obj gives chair.png, unless that is its texture. */
static const char *choose_path(const batch *work, const cli_input *input, const cli_form *form,
                               const char *ending) {
    if (work->file)
        return work->file;
    const char *slash = io_slash_after(work->folder);
    const char *path = io_printf(form->context, "%s%s%s%s", work->folder, slash, input->stem, ending);
    return path && cli_form_has_read(form, path)
               ? io_printf(form->context, "%s%s%s%s", work->folder, slash, input->name, ending)
               : path;
}

/* One input on its way to its file, which is opened when the reply's first bytes tell its format. */
typedef struct conversion {
    const batch *work;
    const cli_input *input;
    api_call *call;
    cli_form form;
    bool opened;
    io_output output;
} conversion;

static bool open_output(conversion *one) {
    io_context *context = &one->call->context;
    const char *ending = cli_ending_for(one->call->response.content_type);
    const char *path = choose_path(one->work, one->input, &one->form, ending);
    if (path && cli_form_has_read(&one->form, path))
        return io_fail(context, FR_INVALID_VALUE, "%s is an input; choose another output", path);
    one->opened = path && io_output_open(context, path, API_STORAGE_FAILED, &one->output);
    return one->opened;
}

static bool write_reply(void *user, const io_buffer_list *bytes) {
    conversion *one = user;
    return (one->opened || open_output(one)) && io_output_write(&one->output, bytes);
}

static bool is_json(const api_response *response) {
    return response->content_type && strcmp(response->content_type, "application/json") == 0;
}

/* Returns the path that it wrote. */
static const char *convert(const batch *work, const cli_input *input, api_call *call) {
    const cli_options *options = work->session->options;
    const char *format = work->file && work->pictures ? cli_format_of_file(work->file) : NULL;
    if (work->file && options->command->kind == CLI_CALIBRATE && io_path_ends_with(work->file, ".fspy"))
        format = "fspy";
    const char *described = options->command->kind == CLI_INFO ? input->path : NULL;
    conversion one = {work, input, .call = call};
    bool written = cli_build_request(call, options, options->command, input->path, format, &one.form) &&
                   cli_send_streaming(work->session, call, (cli_reader){write_reply, &one}) &&
                   (work->pictures || !is_json(&call->response) ||
                    cli_lay_out_json(&call->context, described, &call->response.body)) &&
                   write_reply(&one, &call->response.body) && io_output_keep(&one.output);
    if (one.opened)
        io_output_close(&one.output);
    return written ? one.output.path : NULL;
}

static void report(batch *work, const cli_input *input, const io_context *context, const char *written) {
    const char *shown = io_is_standard_stream(input->path) ? "standard input" : input->path;
    bool bar = work->watched && work->inputs.count > 1;
    pthread_mutex_lock(&work->lock);
    work->done++;
    work->failed += !written;
    if (bar)
        cli_clear_progress();
    if (!written)
        cli_complain("%s: %s", shown, cli_error_text(&context->job.error).text);
    else if (!work->session->options->quiet)
        cli_report_warnings(shown, &context->warnings);
    if (bar)
        cli_draw_progress(work->done, work->inputs.count, work->failed);
    else if (work->watched && written && !work->file)
        cli_say(stderr, "wrote %s", written);
    pthread_mutex_unlock(&work->lock);
}

static bool take_input(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    batch *work = user;
    const cli_input *input = &work->inputs.items[index];
    api_call *call = cli_call_create(work->session);
    report(work, input, &call->context, convert(work, input, call));
    api_call_destroy(call);
    return true;
}

static bool choose_destination(fr_job *job, batch *work) {
    const cli_options *options = work->session->options;
    const char *output = options->output;
    bool several = options->input_count > 1 || work->inputs.from_folder;
    if (!output)
        output = !work->pictures || (!several && io_is_standard_stream(options->inputs[0])) ? "-" : "";
    bool printed = io_is_standard_stream(output);
    if (!printed && (!*output || io_path_ends_with(output, "/") || io_is_folder(output) ||
                     (several && !cli_format_of_file(output)))) {
        work->folder = output;
        return true;
    }
    work->file = output;
    if (several && (work->pictures || !printed))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "several inputs cannot go to one file; give -o a folder");
    if (printed && work->pictures && !options->output && isatty(STDOUT_FILENO))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "a picture would garble the terminal; give -o FILE");
    return true;
}

static bool take_inputs(fr_job *job, batch *work) {
    size_t count = work->inputs.count;
    work->watched = work->folder && !work->session->options->quiet && isatty(STDERR_FILENO);
    if (work->watched && count > 1)
        cli_draw_progress(0, count, 0);
    /* Without the pool the loop runs in order, as what is printed must. */
    job->pool = work->folder ? work->session->service->pool : NULL;
    bool ran = fr_parallel_for(job, count, take_input, work);
    if (work->watched && count > 1)
        fputc('\n', stderr);
    return ran;
}

static bool describe_renderer(const cli_session *session) {
    api_call *call = cli_call_create(session);
    call->request = (api_request){.method = "GET", .path = "/v1/info"};
    bool described = cli_send(session, call) && cli_lay_out_json(&call->context, NULL, &call->response.body) &&
                     cli_write_file(&call->context, session->options->output ?: "-", &call->response.body);
    if (!described)
        cli_complain("%s", call->context.job.error.message);
    api_call_destroy(call);
    return described;
}

bool cli_run_batch(cli_session *session) {
    const cli_options *options = session->options;
    if (!options->input_count)
        return describe_renderer(session);
    const char *format = cli_parameter(options, "format");
    batch work = {.session = session,
                  .pictures = options->command->kind & (CLI_RENDER | CLI_WARP) ||
                              (format && strcmp(format, "fspy") == 0),
                  .lock = PTHREAD_MUTEX_INITIALIZER};
    fr_job *job = &session->context.job;
    if (!cli_list_inputs(&session->context, options, &work.inputs) || !choose_destination(job, &work) ||
        !take_inputs(job, &work)) {
        cli_complain("%s", job->error.message);
        return false;
    }
    if (work.failed && work.inputs.count > 1)
        cli_complain("%zu of %zu files failed", work.failed, work.inputs.count);
    return !work.failed && !work.inputs.failed_folders;
}
