#include "io/disk/read.h"

#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "io/disk/paths.h"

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
