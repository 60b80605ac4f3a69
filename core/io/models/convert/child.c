/* Running a converter. It confines itself; this side holds it to the deadline, the budget and a size of output.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "io/models/convert/converter.h"
#include "io/models/convert/protocol.h"

enum {
    TICK_MILLISECONDS = 10,
    PIPE_SIZE = 1 << 20,
    READ_SIZE = 1 << 16,
    SECONDS_WITHOUT_DEADLINE = 600,
    LEAST_OUTPUT_LIMIT = 64 << 20,
    OUTPUT_PER_BODY = 4,
    /* The kernel's limit also counts the libraries' data, and memory that is never touched. */
    MEMORY_SLACK = 64 << 20,
    LONGEST_REASON = 360,
    EXIT_NOT_STARTED = 127 /* the dynamic linker's */
};

typedef struct child {
    io_context *context;
    const io_conversion *conversion;
    pid_t id;        /* 0 unless it is still to be waited for */
    int status;      /* as from waitpid */
    int input, pipe; /* descriptors, or -1 */
    size_t reserved; /* of the budget, for its memory */
    double next_weighing;
} child;

static bool fail_to_start(const child *running, int cause) {
    const io_conversion *conversion = running->conversion;
    bool passing = cause == ENOMEM || cause == EAGAIN || cause == EMFILE || cause == ENFILE;
    return io_fail(running->context, passing ? FR_OUT_OF_MEMORY : IO_UNSUPPORTED_FORMAT,
                   "%s: the converter %s cannot start: %s; %s", conversion->title,
                   io_converter_name(conversion->converter), strerror(cause),
                   passing ? "try again shortly" : "install it again");
}

static bool reserve(child *running, size_t total) {
    if (total <= running->reserved)
        return true;
    fr_job *job = &running->context->job;
    if (!fr_budget_reserve(job->budget, job, total - running->reserved))
        return false;
    running->reserved = total;
    return true;
}

/* The input is a file in memory, which no path leads to and which goes with its last descriptor. */
static bool make_input(child *running) {
    io_bytes input = running->conversion->input;
    if (!reserve(running, input.size))
        return false;
    running->input = memfd_create("upload", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (running->input < 0)
        return fail_to_start(running, errno);
    for (size_t done = 0; done < input.size;) {
        ssize_t written = pwrite(running->input, input.data + done, input.size - done, (off_t)done);
        if (written < 0 && errno != EINTR)
            return fail_to_start(running, errno);
        done += (size_t)FR_MAX(written, 0);
    }
    return fcntl(running->input, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK) == 0 ||
           fail_to_start(running, errno);
}

/* It gets none of this process's descriptors, signals or secrets. Its standard error is the sealed input, which
 * takes no writes, as a bare root may have no /dev/null. Returns 0 or an errno. */
static int spawn(child *running, char *const *arguments, int output) {
    char libraries[PATH_MAX];
    const char *search = getenv("LD_LIBRARY_PATH");
    snprintf(libraries, sizeof libraries, "LD_LIBRARY_PATH=%s", search ? search : "");
    char *const environment[] = {search ? libraries : NULL, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    int error = ENOMEM;
    if (posix_spawn_file_actions_adddup2(&actions, running->input, STDIN_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, running->input, STDERR_FILENO) == 0 &&
        posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1) == 0)
        error = posix_spawn(&running->id, arguments[0], &actions, &attributes, arguments, environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return error;
}

static bool start(child *running, char *path) {
    const io_context *context = running->context;
    double left = context->job.deadline > 0 ? context->job.deadline - fr_now() : SECONDS_WITHOUT_DEADLINE;
    char memory[24], seconds[24];
    snprintf(memory, sizeof memory, "%" PRIu64, FR_MIN(context->limits.max_memory, INT64_MAX) + MEMORY_SLACK);
    snprintf(seconds, sizeof seconds, "%.0f", FR_MIN(FR_MAX(left, 0), INT32_MAX) + 2);
    char *const arguments[] = {path,    (char *)running->conversion->format, memory,
                               seconds, (char *)running->conversion->option, NULL};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return fail_to_start(running, errno);
    running->pipe = ends[0];
    fcntl(running->pipe, F_SETPIPE_SZ, PIPE_SIZE); /* fewer turns, where it is allowed */
    int error = spawn(running, arguments, ends[1]);
    close(ends[1]);
    if (error)
        running->id = 0;
    running->next_weighing = fr_now() + TICK_MILLISECONDS / 1e3;
    return !error || fail_to_start(running, error);
}

/* The bytes that it has to itself. Without /proc this is 0, and the kernel's limit alone holds it. */
static size_t weigh(pid_t id) {
    char path[40], text[160] = "";
    snprintf(path, sizeof path, "/proc/%d/statm", id);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    char *at = read(file, text, sizeof text - 1) > 0 ? strchr(text, ' ') : NULL;
    close(file);
    size_t resident = at ? strtoul(at, &at, 10) : 0;
    size_t shared = at ? strtoul(at, NULL, 10) : 0;
    return (resident - FR_MIN(shared, resident)) * (size_t)sysconf(_SC_PAGESIZE);
}

static bool may_go_on(child *running) {
    const io_conversion *conversion = running->conversion;
    fr_job *job = &running->context->job;
    double now = fr_now();
    bool due = now >= running->next_weighing;
    if (due)
        running->next_weighing = now + TICK_MILLISECONDS / 1e3;
    return (fr_job_check(job) && (!due || reserve(running, conversion->input.size + weigh(running->id)))) ||
           fr_fail(job, job->error.code, NULL, "%s: the converter was stopped, as %s", conversion->title,
                   job->error.message);
}

static bool collect(child *running, fr_buffer *output) {
    io_context *context = running->context;
    uint64_t limit = FR_MAX(OUTPUT_PER_BODY * FR_MIN(context->limits.max_body, UINT32_MAX), LEAST_OUTPUT_LIMIT);
    while (may_go_on(running)) {
        if (poll(&(struct pollfd){running->pipe, POLLIN, 0}, 1, TICK_MILLISECONDS) <= 0)
            continue;
        if (!fr_buffer_reserve(output, &context->job, READ_SIZE))
            return false;
        ssize_t got = read(running->pipe, (char *)output->data + output->size, output->capacity - output->size);
        if (got == 0)
            return true;
        output->size += (size_t)FR_MAX(got, 0);
        if (output->size > limit)
            return io_fail(context, FR_LIMIT_EXCEEDED,
                           "%s: the converted model is larger than %" PRIu64
                           " bytes; simplify it, or raise --max-body",
                           running->conversion->title, limit);
    }
    return false;
}

/* The end of the output mostly means that the child is ending, but it may have closed it and gone on. In a
 * program that ignores SIGCHLD there is no status to be had, and the output must speak for itself. */
static bool await(child *running) {
    for (long nanoseconds = 20000; waitpid(running->id, &running->status, WNOHANG) == 0;) {
        if (!may_go_on(running))
            return false;
        nanosleep(&(struct timespec){.tv_nsec = nanoseconds}, NULL);
        nanoseconds = FR_MIN(2 * nanoseconds, TICK_MILLISECONDS * 1000000L);
    }
    running->id = 0;
    return true;
}

static bool fail_for_reason(const child *running, int code, const fr_buffer *output) {
    char *reason = output->data;
    int size = (int)FR_MIN(output->size, LONGEST_REASON);
    for (int i = 0; i < size; i++)
        if ((unsigned char)reason[i] < ' ')
            reason[i] = ' ';
    return io_fail(running->context, code, "%s: %.*s", running->conversion->title, size, reason);
}

static bool judge(const child *running, const fr_buffer *output) {
    io_context *context = running->context;
    const char *title = running->conversion->title;
    int signal = WIFSIGNALED(running->status) ? WTERMSIG(running->status) : 0;
    if (signal == SIGXCPU)
        return io_fail(context, FR_DEADLINE_EXCEEDED, "%s: the converter ran out of CPU time", title);
    if (signal)
        return io_fail(context, IO_UNREADABLE,
                       "%s: the converter crashed on this file (%s); export it again, or as GLB", title,
                       strsignal(signal));
    switch (WEXITSTATUS(running->status)) {
    case EXIT_SUCCESS:
        return true;
    case IO_EXIT_UNREADABLE:
        return fail_for_reason(running, IO_UNREADABLE, output);
    case IO_EXIT_UNSUPPORTED:
        return fail_for_reason(running, IO_UNSUPPORTED_FORMAT, output);
    case IO_EXIT_OUT_OF_MEMORY:
        return io_fail(context, FR_LIMIT_EXCEEDED, "%s: the converter needs more memory than it may have",
                       title);
    case EXIT_NOT_STARTED:
        return fail_to_start(running, ELIBACC);
    default:
        return io_fail(context, IO_UNREADABLE,
                       "%s: the converter gave up on this file, with status %d; export it again, or as GLB",
                       title, WEXITSTATUS(running->status));
    }
}

static void end(child *running) {
    if (running->id) {
        kill(-running->id, SIGKILL); /* its whole group, for a kernel that let it fork */
        while (waitpid(running->id, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    if (running->input >= 0)
        close(running->input);
    if (running->pipe >= 0)
        close(running->pipe);
    fr_budget_release(running->context->job.budget, running->reserved);
}

bool io_convert(io_context *context, const io_conversion *conversion, fr_buffer *output) {
    char path[PATH_MAX];
    if (!io_converter_find(conversion->converter, path))
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "%s needs a converter that this installation lacks; install the package %s, or send the "
                       "model as plain GLB",
                       conversion->title, io_converter_name(conversion->converter));
    child running = {.context = context, .conversion = conversion, .input = -1, .pipe = -1};
    bool done = make_input(&running) && start(&running, path) && collect(&running, output) && await(&running) &&
                judge(&running, output);
    end(&running);
    return done;
}
