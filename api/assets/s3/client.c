#include "assets/s3/client.h"

#include <math.h>
#include <pthread.h>
#include <unistd.h>

#include "assets/s3/refusal.h"
#include "assets/s3/signature.h"
#include "errors.h"
#include "libcurl.h"

enum { HANDLES_KEPT = 32, CONNECT_SECONDS = 5, STALL_SECONDS = 10, TRANSFER_BLOCK = 256 << 10 };

static const double FIRST_PAUSE = 0.2, LONGEST_PAUSE = 5; /* seconds */

struct api_s3 {
    api_s3_settings settings;
    fr_arena arena; /* holds the settings' texts */
    api_libcurl curl;
    pthread_mutex_t lock;
    CURL *idle[HANDLES_KEPT]; /* each keeps its connection */
    size_t idle_count;
};

/* One request, through all its attempts. */
typedef struct transfer {
    io_context context; /* a copy of the caller's job, and the request's texts */
    const api_s3 *s3;
    const api_s3_request *request;
    api_s3_reply *reply;
    api_s3_message message;
    const char *url;
    CURL *handle;
    io_cursor unsent;
    size_t unsent_size;
} transfer;

api_s3 *api_s3_open(fr_job *job, const char *url) {
    api_s3 *s3 = fr_alloc_from(NULL, job, 1, sizeof *s3);
    if (!s3)
        return NULL;
    *s3 = (api_s3){.lock = PTHREAD_MUTEX_INITIALIZER};
    io_context context = {0};
    bool opened = api_s3_settings_read(&context, url, &s3->settings) &&
                  api_load_libcurl(&context.job, "a bucket", &s3->curl);
    s3->arena = context.arena;
    if (opened)
        return s3;
    job->error = context.job.error;
    fr_arena_free(&s3->arena);
    fr_free(s3);
    return NULL;
}

void api_s3_close(api_s3 *s3) {
    if (!s3)
        return;
    while (s3->idle_count)
        s3->curl.easy_cleanup(s3->idle[--s3->idle_count]);
    s3->curl.global_cleanup();
    fr_arena_free(&s3->arena);
    fr_free(s3);
}

const api_s3_settings *api_s3_settings_of(const api_s3 *s3) {
    return &s3->settings;
}

static CURL *take_handle(api_s3 *s3) {
    pthread_mutex_lock(&s3->lock);
    CURL *handle = s3->idle_count ? s3->idle[--s3->idle_count] : s3->curl.easy_init();
    pthread_mutex_unlock(&s3->lock);
    return handle;
}

static void return_handle(api_s3 *s3, CURL *handle) {
    s3->curl.easy_reset(handle);
    pthread_mutex_lock(&s3->lock);
    bool kept = s3->idle_count < HANDLES_KEPT;
    if (kept)
        s3->idle[s3->idle_count++] = handle;
    pthread_mutex_unlock(&s3->lock);
    if (!kept)
        s3->curl.easy_cleanup(handle);
}

/* ---- libcurl's callbacks ---- */

static size_t send_bytes(char *block, size_t size, size_t count, void *user) {
    transfer *work = user;
    size_t taken = FR_MIN(size * count, work->unsent_size);
    io_cursor_copy(&work->unsent, block, taken);
    work->unsent_size -= taken;
    return taken;
}

/* libcurl starts a body again when it finds that a kept connection has been closed. */
static int rewind_body(void *user, curl_off_t offset, int origin) {
    transfer *work = user;
    work->unsent = (io_cursor){work->request->body->items, 0};
    work->unsent_size = work->request->body->size;
    return offset == 0 && origin == SEEK_SET ? CURL_SEEKFUNC_OK : CURL_SEEKFUNC_CANTSEEK;
}

static int64_t announced_size(const transfer *work) {
    curl_off_t size = -1;
    work->s3->curl.easy_getinfo(work->handle, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &size);
    return size;
}

static size_t receive_bytes(char *bytes, size_t size, size_t count, void *user) {
    transfer *work = user;
    fr_buffer *body = &work->reply->body;
    fr_job *job = &work->context.job;
    bool has_room = body->size || fr_buffer_reserve(body, job, (size_t)FR_MAX(announced_size(work), 0));
    return has_room && fr_buffer_append(body, job, bytes, size * count) ? size * count : 0;
}

static int should_stop(void *user, curl_off_t to_receive, curl_off_t received, curl_off_t to_send,
                       curl_off_t sent) {
    (void)to_receive, (void)received, (void)to_send, (void)sent;
    const fr_job *job = &((transfer *)user)->context.job;
    return job->cancelled && job->cancelled(job->user);
}

/* ---- One attempt ---- */

static bool out_of_memory(transfer *work) {
    return io_fail(&work->context, FR_OUT_OF_MEMORY, "libcurl is out of memory");
}

/* Redirects are not followed: a signature holds for one host. */
static bool set_options(transfer *work) {
    __typeof__(curl_easy_setopt) *set = work->s3->curl.easy_setopt;
    const api_s3_request *request = work->request;
    CURL *handle = work->handle;
    set(handle, CURLOPT_NOSIGNAL, 1L);
    set(handle, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    set(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    set(handle, CURLOPT_LOW_SPEED_TIME, (long)STALL_SECONDS);
    set(handle, CURLOPT_BUFFERSIZE, (long)TRANSFER_BLOCK);
    set(handle, CURLOPT_WRITEFUNCTION, receive_bytes);
    set(handle, CURLOPT_WRITEDATA, work);
    set(handle, CURLOPT_NOPROGRESS, 0L);
    set(handle, CURLOPT_XFERINFOFUNCTION, should_stop);
    set(handle, CURLOPT_XFERINFODATA, work);
    set(handle, CURLOPT_NOBODY, (long)(strcmp(request->method, "HEAD") == 0));
    if (request->body) {
        set(handle, CURLOPT_UPLOAD, 1L);
        set(handle, CURLOPT_INFILESIZE_LARGE, (curl_off_t)request->body->size);
        set(handle, CURLOPT_READFUNCTION, send_bytes);
        set(handle, CURLOPT_READDATA, work);
        set(handle, CURLOPT_SEEKFUNCTION, rewind_body);
        set(handle, CURLOPT_SEEKDATA, work);
    }
    const char *ca_bundle = work->s3->settings.ca_bundle;
    return !(set(handle, CURLOPT_URL, work->url) || set(handle, CURLOPT_CUSTOMREQUEST, request->method) ||
             set(handle, CURLOPT_USERAGENT, "frusta/" FR_VERSION) ||
             (ca_bundle && set(handle, CURLOPT_CAINFO, ca_bundle))) ||
           out_of_memory(work);
}

/* The caller frees the list after a failure too. */
static bool list_headers(transfer *work, struct curl_slist **list) {
    const char *lines[API_S3_MAX_HEADERS + 1];
    if (!api_s3_sign(&work->context, &work->s3->settings, &work->message, time(NULL), lines))
        return false;
    for (const char **line = lines; *line; line++) {
        struct curl_slist *longer = work->s3->curl.slist_append(*list, *line);
        if (!longer)
            return out_of_memory(work);
        *list = longer;
    }
    return true;
}

static bool fail_to_reach(transfer *work, CURLcode code) {
    io_context *context = &work->context;
    const char *reason = work->s3->curl.easy_strerror(code);
    switch (code) {
    case CURLE_WRITE_ERROR: /* receive_bytes has set the error */
        return false;
    case CURLE_ABORTED_BY_CALLBACK:
        return io_fail(context, FR_DEADLINE_EXCEEDED, "the work was cancelled");
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        return io_fail(context, API_STORAGE_FAILED,
                       "the asset store's certificate is not trusted (%s); name its authority in AWS_CA_BUNDLE",
                       reason);
    case CURLE_URL_MALFORMAT:
        return io_fail(context, API_STORAGE_FAILED,
                       "the asset store's address is malformed; check AWS_ENDPOINT_URL");
    default:
        return io_fail(context, API_STORAGE_UNAVAILABLE,
                       "the asset store does not answer (%s); try again shortly", reason);
    }
}

/* A 404 that is not S3's "NoSuchKey", such as a proxy's page, does not say that an object is gone. */
static bool judge_answer(transfer *work) {
    const api_s3_request *request = work->request;
    api_s3_reply *reply = work->reply;
    long status = 0;
    work->s3->curl.easy_getinfo(work->handle, CURLINFO_RESPONSE_CODE, &status);
    reply->found = status / 100 == 2;
    if (reply->found && !request->body)
        return true;
    api_s3_code code = api_s3_code_in((io_bytes){reply->body.data, reply->body.size});
    bool missing = status == 404 && request->name && !request->body &&
                   (reply->body.size == 0 || strcmp(code.text, "NoSuchKey") == 0);
    reply->body.size = 0;
    return missing || (reply->found && !code.text[0]) || api_s3_refuse(&work->context.job, status, &code);
}

static bool attempt(transfer *work) {
    const api_libcurl *curl = &work->s3->curl;
    double deadline = work->context.job.deadline;
    struct curl_slist *headers = NULL;
    bool answered = false;
    if (list_headers(work, &headers)) {
        if (deadline > 0)
            curl->easy_setopt(work->handle, CURLOPT_TIMEOUT_MS, (long)fmax(1e3 * (deadline - fr_now()), 1));
        if (work->request->body)
            rewind_body(work, 0, SEEK_SET);
        work->reply->body.size = 0;
        curl->easy_setopt(work->handle, CURLOPT_HTTPHEADER, headers);
        CURLcode code = curl->easy_perform(work->handle);
        answered = code == CURLE_OK ? judge_answer(work) : fail_to_reach(work, code);
    }
    curl->slist_free_all(headers);
    return answered;
}

/* ---- All attempts ---- */

/* Exponential backoff, of which the second half is random, so that replicas do not return in step. False if
 * the deadline would pass. */
static bool pause_after(const fr_job *job, int attempts) {
    uint8_t random = 0;
    bool is_random = getentropy(&random, sizeof random) == 0;
    double seconds =
        fmin(ldexp(FIRST_PAUSE, attempts - 1), LONGEST_PAUSE) * (is_random ? 0.5 + random / 510.0 : 1);
    if (job->deadline > 0 && fr_now() + seconds >= job->deadline)
        return false;
    usleep((useconds_t)(1e6 * seconds));
    return true;
}

static bool address(transfer *work) {
    io_context *context = &work->context;
    const api_s3_settings *settings = &work->s3->settings;
    const api_s3_request *request = work->request;
    const char *path = settings->path[0] ? settings->path : "/", *query = request->query ? request->query : "";
    if (request->name) {
        const char *prefix = api_s3_encode(context, settings->prefix, true);
        path = prefix ? io_printf(context, "%s/%s%s", settings->path, prefix, request->name) : NULL;
        if (!path)
            return false;
    }
    const io_buffer_list none = {0}, *body = request->body ? request->body : &none;
    work->message = (api_s3_message){request->method, path, query, .body = api_s3_hash_of(body)};
    if (request->body)
        work->message.md5 = api_s3_md5_of(body);
    work->url =
        io_printf(context, "%s://%s%s%s%s", settings->scheme, settings->host, path, *query ? "?" : "", query);
    return work->url != NULL;
}

/* Every request is safe to repeat, as an object's name follows from its content. */
static bool persist(transfer *work) {
    const fr_job *job = &work->context.job;
    int most = work->request->once ? 1 : work->s3->settings.attempts;
    for (int attempts = 1; !attempt(work); attempts++)
        if (job->error.code != API_STORAGE_UNAVAILABLE || attempts == most || !pause_after(job, attempts))
            return false;
    return true;
}

bool api_s3_send(fr_job *job, api_s3 *s3, const api_s3_request *request, api_s3_reply *reply) {
    transfer work = {
        .context.job = *job, .s3 = s3, .request = request, .reply = reply, .handle = take_handle(s3)};
    bool done = work.handle ? address(&work) && set_options(&work) && persist(&work) : out_of_memory(&work);
    if (!done)
        job->error = work.context.job.error;
    if (work.handle)
        return_handle(s3, work.handle);
    fr_arena_free(&work.context.arena);
    return done;
}
