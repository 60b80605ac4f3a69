#include "io/disk/read.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <unistd.h>

#include "io/disk/paths.h"
#include "pool/pool.h"

enum { READ_STEP = 64 << 10, PART = 2 << 20 /* a huge page, so that threads seldom wait for the same one */ };

typedef struct parts {
    int file;
    char *bytes;
    size_t size;
    atomic_bool fell_short;
} parts;

static bool fail_too_large(io_context *context) {
    return io_fail(context, FR_LIMIT_EXCEEDED, "the file has more than %" PRIu64 " bytes; raise --max-body",
                   context->limits.max_body);
}

static bool read_part(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    parts *whole = user;
    size_t at = index * PART, size = FR_MIN(PART, whole->size - at);
    if (pread(whole->file, whole->bytes + at, size, (off_t)at) != (ssize_t)size)
        whole->fell_short = true;
    return true;
}

/* Copying a large file into fresh memory is worth several threads. If it turns out shorter than it was, or
 * cannot be read, the buffer is left empty. */
static bool read_in_parts(fr_job *job, int file, size_t size, fr_buffer *buffer) {
    parts whole = {file, buffer->data, .size = size};
    if (!fr_parallel_for(job, (size + PART - 1) / PART, read_part, &whole))
        return false;
    if (!whole.fell_short && lseek(file, (off_t)size, SEEK_SET) >= 0)
        buffer->size = size;
    return true;
}

static bool read_all(io_context *context, int file, fr_buffer *buffer) {
    struct stat status;
    size_t expected = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    if (expected > context->limits.max_body)
        return fail_too_large(context);
    /* One byte to spare lets the read that finds the end do without a larger buffer. */
    if (!fr_buffer_reserve(buffer, &context->job, expected ? expected + 1 : READ_STEP) ||
        (expected > PART && lseek(file, 0, SEEK_CUR) == 0 &&
         !read_in_parts(&context->job, file, expected, buffer)))
        return false;
    for (;;) {
        if (!fr_job_check(&context->job) || !fr_buffer_reserve(buffer, &context->job, 1))
            return false;
        ssize_t got = read(file, (char *)buffer->data + buffer->size, buffer->capacity - buffer->size);
        if (got <= 0)
            return got == 0 || io_fail(context, IO_UNREADABLE, "%m");
        buffer->size += (size_t)got;
        if (buffer->size > context->limits.max_body)
            return fail_too_large(context);
    }
}

bool io_read_file(io_context *context, const char *path, io_bytes *content) {
    int file = io_is_standard_stream(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY);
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
