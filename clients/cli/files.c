#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/uio.h>
#include <unistd.h>

#include "errors.h"
#include "paths.h"

enum { READ_STEP = 64 << 10 };

static bool fail_too_large(io_context *context) {
    return io_fail(context, FR_LIMIT_EXCEEDED, "the file has more than %" PRIu64 " bytes; raise --max-body",
                   context->limits.max_body);
}

static bool read_all(io_context *context, int file, fr_buffer *buffer) {
    struct stat status;
    size_t expected = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    if (expected > context->limits.max_body)
        return fail_too_large(context);
    /* One byte to spare lets the read that finds the end do without a larger buffer. */
    for (size_t room = expected ? expected + 1 : READ_STEP;; room = 1) {
        if (!fr_job_check(&context->job) || !fr_buffer_reserve(buffer, &context->job, room))
            return false;
        ssize_t got = read(file, (char *)buffer->data + buffer->size, buffer->capacity - buffer->size);
        if (got <= 0)
            return got == 0 || io_fail(context, IO_UNREADABLE, "%m");
        buffer->size += (size_t)got;
        if (buffer->size > context->limits.max_body)
            return fail_too_large(context);
    }
}

bool cli_read_file(io_context *context, const char *path, io_bytes *content) {
    int file = cli_is_standard_stream(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    if (file < 0)
        return io_fail(context, IO_UNREADABLE, "%m");
    fr_buffer buffer = {0};
    bool whole = read_all(context, file, &buffer);
    close(file);
    if (!whole) {
        fr_free(buffer.data);
        return false;
    }
    *content = (io_bytes){buffer.data, buffer.size};
    return io_adopt(context, buffer.data);
}

/* From here down, a static function that fails leaves the reason in errno. */
static bool write_pieces(int file, const io_buffer_list *content) {
    io_cursor at = {content->items, 0};
    for (size_t left = content->size; left;) {
        struct iovec list[IOV_MAX];
        int count = 0;
        for (io_cursor ahead = at; count < IOV_MAX && ahead.piece < content->items + content->count;) {
            io_bytes bytes = io_cursor_take(&ahead, SIZE_MAX);
            list[count++] = (struct iovec){(void *)bytes.data, bytes.size};
        }
        ssize_t written = writev(file, list, count);
        if (written < 0)
            return false;
        io_cursor_skip(&at, (size_t)written);
        left -= (size_t)written;
    }
    return true;
}

/* A network's file system may report a failed write only here. */
static bool close_after(int file, bool succeeded) {
    int reason = errno;
    if (close(file) != 0 && succeeded)
        return false;
    errno = reason;
    return succeeded;
}

/* A failure shows when the file is made. */
static void make_folders(char *path) {
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

/* Where the system can, the file gets its name only when it is whole, so that being killed leaves nothing. */
static bool write_draft(const char *folder, const char *draft, const io_buffer_list *content) {
    int file = open(folder, O_TMPFILE | O_WRONLY, 0666);
    if (file >= 0) {
        char link[32];
        snprintf(link, sizeof link, "/proc/self/fd/%d", file);
        bool written = write_pieces(file, content);
        if (!written || linkat(AT_FDCWD, link, AT_FDCWD, draft, AT_SYMLINK_FOLLOW) == 0)
            return close_after(file, written);
        close(file);
    }
    file = open(draft, O_CREAT | O_EXCL | O_WRONLY, 0666);
    return file >= 0 && close_after(file, write_pieces(file, content));
}

/* `old` is the status of the file that is there, or NULL. */
static bool replace(const char *path, const struct stat *old, const io_buffer_list *content) {
    char target[PATH_MAX], folder[PATH_MAX + 1], draft[PATH_MAX + 64];
    if (old && (access(path, W_OK) != 0 || !realpath(path, target)))
        return false;
    if (!old) {
        snprintf(target, sizeof target, "%s", path);
        make_folders(target);
    }
    snprintf(folder, sizeof folder, "%.*s.", cli_folder_length(target), target);
    snprintf(draft, sizeof draft, "%s/.frusta-%d-%.0f", folder, gettid(), fr_now() * 1e9);
    if (write_draft(folder, draft, content)) {
        if (old)
            chmod(draft, old->st_mode & ACCESSPERMS);
        if (rename(draft, old ? target : path) == 0)
            return true;
    }
    int reason = errno;
    unlink(draft);
    errno = reason;
    return false;
}

static bool write_file(const char *path, const io_buffer_list *content) {
    if (cli_is_standard_stream(path) || strcmp(path, "/dev/stdout") == 0)
        return write_pieces(STDOUT_FILENO, content);
    struct stat old;
    if (stat(path, &old) != 0)
        return replace(path, NULL, content);
    if (S_ISREG(old.st_mode))
        return replace(path, &old, content);
    int stream = open(path, O_WRONLY); /* a pipe or a device, which must stay one */
    return stream >= 0 && close_after(stream, write_pieces(stream, content));
}

bool cli_write_file(io_context *context, const char *path, const io_buffer_list *content) {
    return write_file(path, content) || io_fail(context, API_STORAGE_FAILED, "cannot write %s: %m",
                                                cli_is_standard_stream(path) ? "standard output" : path);
}

bool cli_join(io_context *context, const io_buffer_list *pieces, io_bytes *whole) {
    char *copy = io_alloc(context, pieces->size, 1);
    if (copy)
        io_cursor_copy(&(io_cursor){pieces->items, 0}, copy, pieces->size);
    *whole = (io_bytes){copy, pieces->size};
    return copy != NULL;
}
