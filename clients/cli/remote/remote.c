#include "remote/remote.h"

#include <pthread.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

#include "io/disk/paths.h"
#include "io/text/base64.h"
#include "libcurl.h"
#include "sinks/formats.h"

enum { RETRIES = 5, CONNECT_SECONDS = 10, LONGEST_PAUSE = 60, HANDLES_KEPT = 64 };

struct cli_remote {
    api_libcurl curl;
    const char *url, *token;
    pthread_mutex_t lock;
    CURL *idle[HANDLES_KEPT]; /* each keeps its connection */
    size_t idle_count;
};

typedef struct transfer {
    const cli_remote *remote;
    const api_libcurl *curl;
    CURL *handle;
    api_call *call;
    cli_stream *stream;
    curl_mime *form;
    fr_buffer body;
    char reason[CURL_ERROR_SIZE];
} transfer;

cli_remote *cli_remote_open(fr_job *job, const char *url, const char *token) {
    cli_remote *remote = fr_alloc(job, 1, sizeof *remote);
    if (!remote)
        return NULL;
    *remote = (cli_remote){.url = url, .token = token, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (api_load_libcurl(job, "--server", &remote->curl))
        return remote;
    fr_free(remote);
    return NULL;
}

void cli_remote_close(cli_remote *remote) {
    if (!remote)
        return;
    while (remote->idle_count)
        remote->curl.easy_cleanup(remote->idle[--remote->idle_count]);
    remote->curl.global_cleanup();
    fr_free(remote);
}

static CURL *take_handle(cli_remote *remote) {
    pthread_mutex_lock(&remote->lock);
    CURL *handle = remote->idle_count ? remote->idle[--remote->idle_count] : remote->curl.easy_init();
    pthread_mutex_unlock(&remote->lock);
    return handle;
}

static void return_handle(cli_remote *remote, CURL *handle) {
    remote->curl.easy_reset(handle);
    pthread_mutex_lock(&remote->lock);
    if (remote->idle_count < HANDLES_KEPT)
        remote->idle[remote->idle_count++] = handle;
    else
        remote->curl.easy_cleanup(handle);
    pthread_mutex_unlock(&remote->lock);
}

static bool out_of_memory(api_call *call) {
    return io_fail(&call->context, FR_OUT_OF_MEMORY, "libcurl is out of memory");
}

static bool set_url(const transfer *work) {
    io_context *context = &work->call->context;
    const api_request *request = &work->call->request;
    const char *base = work->remote->url;
    const char *url = io_printf(context, "%s%s%s", base, io_slash_after(base), request->path + 1);
    for (size_t i = 0; url && i < request->query_count; i++) {
        char *value = work->curl->easy_escape(work->handle, request->query[i].value, 0);
        if (!value)
            return out_of_memory(work->call);
        url = io_printf(context, "%s%c%s=%s", url, i ? '&' : '?', request->query[i].name, value);
        work->curl->free(value);
    }
    return url && (!work->curl->easy_setopt(work->handle, CURLOPT_URL, url) || out_of_memory(work->call));
}

static bool set_body(transfer *work) {
    const api_libcurl *curl = work->curl;
    const api_request *request = &work->call->request;
    if (strcmp(request->method, "POST") != 0)
        return true;
    if (!request->part_count) {
        curl->easy_setopt(work->handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.size);
        curl->easy_setopt(work->handle, CURLOPT_POSTFIELDS, request->body.data);
        return true;
    }
    work->form = curl->mime_init(work->handle);
    for (const api_part *part = request->parts; part < request->parts + request->part_count; part++) {
        curl_mimepart *added = curl->mime_addpart(work->form);
        if (!added || curl->mime_name(added, part->name) || curl->mime_filename(added, part->filename) ||
            curl->mime_data(added, part->bytes.data, part->bytes.size))
            return out_of_memory(work->call);
    }
    curl->easy_setopt(work->handle, CURLOPT_MIMEPOST, work->form);
    return true;
}

static bool is_stream(const transfer *work) {
    const char *tar = api_format_named("tar")->content_type;
    const char *type = NULL;
    work->curl->easy_getinfo(work->handle, CURLINFO_CONTENT_TYPE, &type);
    if (!type || strcmp(type, tar) != 0)
        return false;
    work->call->response.content_type = tar;
    return true;
}

static size_t receive(char *bytes, size_t size, size_t count, void *user) {
    transfer *work = user;
    io_bytes piece = {bytes, size * count};
    io_buffer_list list = io_buffer_list_of(&piece);
    bool taken = is_stream(work) ? cli_stream_pass(work->stream, &list)
                                 : fr_buffer_append(&work->body, &work->call->context.job, bytes, piece.size);
    return taken ? piece.size : 0;
}

/* libcurl's own timeout is for the whole transfer, but each frame of a stream moves the deadline. */
static int is_late(void *job, curl_off_t expected, curl_off_t received, curl_off_t to_send, curl_off_t sent) {
    (void)expected, (void)received, (void)to_send, (void)sent;
    return !fr_job_check(job);
}

static void set_options(transfer *work) {
    __typeof__(curl_easy_setopt) *set = work->curl->easy_setopt;
    set(work->handle, CURLOPT_PROTOCOLS_STR, "http,https");
    set(work->handle, CURLOPT_USERAGENT, "frusta/" FR_VERSION);
    set(work->handle, CURLOPT_NOSIGNAL, 1L);
    set(work->handle, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    set(work->handle, CURLOPT_ERRORBUFFER, work->reason);
    set(work->handle, CURLOPT_WRITEFUNCTION, receive);
    set(work->handle, CURLOPT_WRITEDATA, work);
    set(work->handle, CURLOPT_XFERINFOFUNCTION, is_late);
    set(work->handle, CURLOPT_XFERINFODATA, &work->call->context.job);
    set(work->handle, CURLOPT_NOPROGRESS, 0L);
    if (work->remote->token) {
        set(work->handle, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        set(work->handle, CURLOPT_XOAUTH2_BEARER, work->remote->token);
    }
}

static bool perform(transfer *work) {
    io_context *context = &work->call->context;
    work->body.size = 0;
    CURLcode code = work->curl->easy_perform(work->handle);
    if (code == CURLE_WRITE_ERROR) /* `receive` has set the error */
        return false;
    if (code == CURLE_ABORTED_BY_CALLBACK)
        snprintf(work->reason, sizeof work->reason, "it timed out; raise --timeout");
    if (code != CURLE_OK)
        return io_fail(context, IO_UNREADABLE, "no %sanswer from %s: %s", work->stream->begun ? "further " : "",
                       work->remote->url, *work->reason ? work->reason : work->curl->easy_strerror(code));
    long status = 0;
    work->curl->easy_getinfo(work->handle, CURLINFO_RESPONSE_CODE, &status);
    work->call->response.status = (int)status;
    return true;
}

static bool perform_with_retries(transfer *work) {
    double deadline = work->call->context.job.deadline;
    for (int retries = RETRIES; perform(work); retries--) {
        curl_off_t asked = 0;
        work->curl->easy_getinfo(work->handle, CURLINFO_RETRY_AFTER, &asked);
        unsigned seconds = (unsigned)FR_MIN(FR_MAX(asked, 1), LONGEST_PAUSE);
        if (work->call->response.status != 503 || !retries || (deadline > 0 && fr_now() + seconds > deadline))
            return true;
        sleep(seconds);
    }
    return false;
}

/* A header has %XX for each byte of a name that is not ASCII. Any other "%" is the name's own. */
static void pass_warning_on(io_context *context, const char *header) {
    char text[IO_WARNING_SIZE];
    int size = 0;
    while (*header && size < IO_WARNING_SIZE) {
        bool escaped = header[0] == '%' && io_hex_digit(header[1]) >= 8 && io_hex_digit(header[2]) >= 0;
        io_bytes next = {header, escaped ? 3 : 1};
        size += (int)io_percent_decode(next, text + size);
        header += next.size;
    }
    io_warn(context, "%.*s", size, text);
}

static bool fill_response(transfer *work) {
    io_context *context = &work->call->context;
    api_response *response = &work->call->response;
    struct curl_header *header = NULL;
    while ((header = work->curl->easy_nextheader(work->handle, CURLH_HEADER, -1, header))) {
        if (strcasecmp(header->name, "Frusta-Warning") == 0)
            pass_warning_on(context, header->value);
        if (strcasecmp(header->name, "Content-Type") != 0)
            continue;
        response->content_type = io_printf(context, "%.*s", (int)strcspn(header->value, ";"), header->value);
        if (!response->content_type)
            return false;
    }
    fr_buffer body = work->body;
    work->body = (fr_buffer){0};
    return io_adopt(context, body.data) && io_buffer_list_add(context, &response->body, body.data, body.size);
}

bool cli_remote_run(cli_remote *remote, api_call *call, cli_stream *stream) {
    transfer work = {
        .remote = remote, .curl = &remote->curl, .handle = take_handle(remote), .call = call, .stream = stream};
    if (!work.handle)
        return out_of_memory(call);
    set_options(&work);
    bool answered = set_url(&work) && set_body(&work) && perform_with_retries(&work) && fill_response(&work);
    return_handle(remote, work.handle);
    remote->curl.mime_free(work.form);
    fr_free(work.body.data);
    return answered;
}
