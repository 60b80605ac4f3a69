#include "harness.h"

#include <criterion/criterion.h>
#include <curl/curl.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 32, PATIENCE_SECONDS = 120 };

static pid_t spawn(const char *const *flags, int output, int errors) {
    /* Criterion cannot run under ThreadSanitizer, but it can drive another build's server. */
    const char *program = getenv("FRUSTA_TEST_FRUSTAD");
    const char *arguments[MAX_ARGUMENTS] = {program ? program : FRUSTAD, "--port", "0"};
    for (size_t i = 0; flags[i]; i++) {
        cr_assert_lt(3 + i + 1, MAX_ARGUMENTS);
        arguments[3 + i] = flags[i];
    }
    pid_t pid = fork();
    cr_assert_geq(pid, 0);
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(output, STDOUT_FILENO);
        dup2(errors, STDERR_FILENO);
        execv(arguments[0], (char *const *)arguments);
        _exit(127);
    }
    return pid;
}

http_server *http_server_start(const char *const *flags) {
    http_server *server = calloc(1, sizeof *server);
    int ends[2];
    cr_assert(server && pipe2(ends, O_CLOEXEC) == 0);
    server->log = memfd_create("log", MFD_CLOEXEC);
    server->pid = spawn(flags, ends[1], server->log);
    close(ends[1]);

    char line[256] = "";
    bool spoke = read(ends[0], line, sizeof line - 1) > 0;
    close(ends[0]);
    cr_assert(spoke, "frustad did not start: %s", http_server_log(server));
    cr_assert(io_bytes_start_with(io_bytes_of(line), "listening on http://127.0.0.1:"), "%s", line);
    server->port = (int)strtol(strrchr(line, ':') + 1, NULL, 10);
    server->curl = curl_easy_init();
    return server;
}

static char *read_all(int descriptor) {
    struct stat file;
    cr_assert_eq(fstat(descriptor, &file), 0);
    char *text = calloc((size_t)file.st_size + 1, 1);
    cr_assert(text && pread(descriptor, text, (size_t)file.st_size, 0) == file.st_size);
    return text;
}

char *http_server_log(const http_server *server) {
    return read_all(server->log);
}

int http_run_frustad(const char *const *flags, char **output) {
    int file = memfd_create("output", MFD_CLOEXEC);
    int status;
    cr_assert_gt(waitpid(spawn(flags, file, file), &status, 0), 0);
    *output = read_all(file);
    close(file);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void http_server_stop(http_server *server) {
    kill(server->pid, SIGTERM);
    http_server_wait(server);
}

void http_server_wait(http_server *server) {
    curl_easy_cleanup(server->curl);
    int status;
    cr_assert_eq(waitpid(server->pid, &status, 0), server->pid);
    char *log = http_server_log(server);
    size_t size = strlen(log);
    cr_expect_eq(status, 0, "frustad ended with the wait status %d:\n%s", status,
                 log + size - FR_MIN(size, 8000));
    free(log);
    for (http_reply *reply = server->replies, *next; reply; reply = next) {
        next = reply->next;
        json_decref(reply->json);
        fr_free((void *)reply->body.data);
        fr_free(reply->head.data);
        free(reply);
    }
    close(server->log);
    free(server);
}

static size_t collect(char *bytes, size_t size, size_t count, void *buffer) {
    return fr_buffer_append(buffer, &(fr_job){0}, bytes, size * count) ? size * count : 0;
}

static curl_mime *make_form(CURL *curl, const http_request *request) {
    curl_mime *form = curl_mime_init(curl);
    for (size_t i = 0; i < request->part_count; i++) {
        curl_mimepart *part = curl_mime_addpart(form);
        curl_mime_name(part, request->parts[i].name);
        curl_mime_filename(part, request->parts[i].file_name);
        curl_mime_data(part, request->parts[i].content.data, request->parts[i].content.size);
    }
    return form;
}

static void perform(http_server *server, const http_request *request, fr_buffer *head, fr_buffer *body) {
    CURL *curl = server->curl;
    char url[2048];
    snprintf(url, sizeof url, "http://127.0.0.1:%d%s", server->port, request->path);
    struct curl_slist *headers = NULL;
    for (size_t i = 0; i < FR_COUNT(request->headers) && request->headers[i]; i++)
        headers = curl_slist_append(headers, request->headers[i]);
    curl_mime *form = request->parts ? make_form(curl, request) : NULL;

    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)PATIENCE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(request->method && strcmp(request->method, "HEAD") == 0));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, body);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, head);
    if (form)
        curl_easy_setopt(curl, CURLOPT_MIMEPOST, form);
    if (request->body.data) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body.data);
    }
    CURLcode result = curl_easy_perform(curl);
    curl_mime_free(form);
    curl_slist_free_all(headers);
    cr_assert_eq(result, CURLE_OK, "%s: %s\n%s", url, curl_easy_strerror(result), http_server_log(server));
}

const http_reply *http_send(http_server *server, const http_request *request) {
    http_reply *reply = calloc(1, sizeof *reply);
    cr_assert(reply);
    reply->next = server->replies;
    server->replies = reply;
    fr_buffer body = {0};
    perform(server, request, &reply->head, &body);

    long status;
    long connections;
    curl_easy_getinfo(server->curl, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(server->curl, CURLINFO_NUM_CONNECTS, &connections);
    reply->status = (int)status;
    reply->new_connection = connections > 0;
    cr_assert(collect("", 1, 1, &body));
    reply->body = (io_bytes){body.data, body.size - 1};
    char *head = reply->head.data;
    for (size_t i = 0; i < reply->head.size; i++) /* each line becomes a string */
        if (head[i] == '\r' || head[i] == '\n')
            head[i] = 0;
    if (http_header_holds(reply, "Content-Type", "json"))
        reply->json = json_loadb(reply->body.data, reply->body.size, 0, NULL);
    return reply;
}

const http_reply *http_get(http_server *server, const char *path) {
    return http_send(server, &(http_request){.path = path});
}

const http_reply *http_post(http_server *server, const char *path, io_bytes body) {
    return http_send(server, &(http_request){.path = path, .body = body});
}

const http_reply *http_post_text(http_server *server, const char *path, const char *text) {
    return http_post(server, path, io_bytes_of(text));
}

static const char *find_header(const http_reply *reply, const char *name, const char *text) {
    const char *head = reply->head.data;
    size_t size = strlen(name);
    for (const char *line = head; line < head + reply->head.size; line += strlen(line) + 1)
        if (strncasecmp(line, name, size) == 0 && line[size] == ':' && strstr(line + size + 1, text))
            return line + size + 1 + strspn(line + size + 1, " ");
    return NULL;
}

const char *http_header(const http_reply *reply, const char *name) {
    const char *value = find_header(reply, name, "");
    return value ? value : "";
}

bool http_header_holds(const http_reply *reply, const char *name, const char *text) {
    return find_header(reply, name, text) != NULL;
}

const char *http_field(const http_reply *reply, const char *key) {
    const char *value = json_string_value(json_object_get(reply->json, key));
    return value ? value : "";
}

void http_expect_status(const http_reply *reply, int status) {
    cr_assert_eq(reply->status, status, "status %d instead of %d: %s", reply->status, status,
                 reply->json ? reply->body.data : http_header(reply, "Content-Type"));
}

void http_expect_problem(const http_reply *reply, int status, const char *code, const char *pointer) {
    http_expect_status(reply, status);
    cr_expect_str_eq(http_header(reply, "Content-Type"), "application/problem+json");
    cr_expect_str_eq(http_field(reply, "code"), code, "%s", reply->body.data);
    cr_expect_str_neq(http_field(reply, "detail"), "", "%s", reply->body.data);
    if (pointer)
        cr_expect_str_eq(http_field(reply, "pointer"), pointer, "%s", reply->body.data);
}
