#include "io/disk/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/sendfile.h>
#include <sys/uio.h>
#include <unistd.h>

#include "io/disk/paths.h"

/* A static function that fails leaves the reason in errno. */
static bool write_buffers(int file, const io_buffer_list *content) {
    io_cursor at = {content->items, 0};
    for (size_t left = content->size; left;) {
        struct iovec list[IOV_MAX];
        int count = 0;
        for (io_cursor ahead = at; count < IOV_MAX && ahead.buffer < content->items + content->count;) {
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

/* A failure shows when the file is made. */
static void make_folders(char *path) {
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

static bool open_named_draft(io_output *output) {
    output->file = open(output->draft, O_CREAT | O_EXCL | O_WRONLY, 0666);
    if (output->file >= 0)
        output->way = IO_NAMED_DRAFT;
    return output->file >= 0;
}

/* `old` is the status of the file that is there, or NULL. */
static bool open_draft(io_output *output, const struct stat *old) {
    if (old && (access(output->path, W_OK) != 0 || !realpath(output->path, output->target)))
        return false;
    if (old) {
        output->mode = (int)(old->st_mode & ACCESSPERMS);
    } else if (snprintf(output->target, sizeof output->target, "%s", output->path) < PATH_MAX) {
        make_folders(output->target);
    } else {
        errno = ENAMETOOLONG;
        return false;
    }
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", io_folder_length(output->target), output->target);
    snprintf(output->draft, sizeof output->draft, "%s/.frusta-%d-%.0f", folder, gettid(), fr_now() * 1e9);
    output->way = IO_NAMELESS_DRAFT;
    output->file = open(folder, O_TMPFILE | O_RDWR, 0666);
    return output->file >= 0 || open_named_draft(output);
}

static bool open_output(io_output *output) {
    const char *path = output->path;
    struct stat old;
    if (io_is_standard_stream(path) || strcmp(path, "/dev/stdout") == 0)
        output->file = dup(STDOUT_FILENO);
    else if (stat(path, &old) != 0)
        return open_draft(output, NULL);
    else if (S_ISREG(old.st_mode))
        return open_draft(output, &old);
    else
        output->file = open(path, O_WRONLY);
    return output->file >= 0;
}

/* Without /proc, or on a file system with no hard links, the draft is copied. */
static bool name_draft(io_output *output) {
    int nameless = output->file;
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", nameless);
    if (linkat(AT_FDCWD, link, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) == 0) {
        output->way = IO_NAMED_DRAFT;
        return true;
    }
    ssize_t copied = open_named_draft(output) ? 1 : -1;
    for (off_t at = 0; copied > 0;)
        copied = sendfile(output->file, nameless, &at, INT_MAX / 2);
    int reason = errno;
    close(nameless);
    errno = reason;
    return copied == 0;
}

static bool keep(io_output *output) {
    if (output->way == IO_NAMELESS_DRAFT && !name_draft(output))
        return false;
    int file = output->file;
    output->file = -1;
    if (close(file) != 0) /* a network's file system may report a failed write only here */
        return false;
    if (output->way == IO_DIRECT)
        return true;
    if (output->mode >= 0)
        chmod(output->draft, (mode_t)output->mode);
    if (rename(output->draft, output->target) != 0)
        return false;
    output->way = IO_DIRECT; /* no draft is left */
    return true;
}

static bool fail(const io_output *output) {
    return io_fail(output->context, output->error_code, "cannot write %s: %m",
                   io_is_standard_stream(output->path) ? "standard output" : output->path);
}

bool io_output_open(io_context *context, const char *path, int error_code, io_output *output) {
    *output = (io_output){.context = context, .error_code = error_code, .path = path, .file = -1, .mode = -1};
    return open_output(output) || fail(output);
}

bool io_output_write(io_output *output, const io_buffer_list *content) {
    return write_buffers(output->file, content) || fail(output);
}

bool io_output_keep(io_output *output) {
    return keep(output) || fail(output);
}

void io_output_close(io_output *output) {
    if (output->file >= 0)
        close(output->file);
    if (output->way == IO_NAMED_DRAFT)
        unlink(output->draft);
}
