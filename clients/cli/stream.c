#include "stream.h"

/* Returns how many bytes it took. */
static size_t follow_header(cli_stream *stream, io_bytes bytes) {
    size_t size = FR_MIN(bytes.size, IO_TAR_BLOCK - stream->header_size);
    memcpy(stream->header + stream->header_size, bytes.data, size);
    stream->header_size = (stream->header_size + size) % IO_TAR_BLOCK;
    if (stream->header_size == 0) {
        uint64_t member = io_tar_member_size(stream->header);
        stream->left = member + io_tar_padding(member);
        stream->in_status = member <= API_TAR_STATUS_SIZE &&
                            memcmp(stream->header, API_TAR_STATUS_NAME, sizeof API_TAR_STATUS_NAME) == 0;
    }
    return size;
}

static bool follow(cli_stream *stream, io_bytes bytes) {
    while (bytes.size) {
        size_t size = FR_MIN(bytes.size, stream->left);
        stream->left -= size;
        if (size == 0)
            size = follow_header(stream, bytes);
        else if (stream->in_status &&
                 !fr_buffer_append(&stream->status, &stream->call->context.job, bytes.data, size))
            return false;
        bytes = (io_bytes){bytes.data + size, bytes.size - size};
    }
    return true;
}

bool cli_stream_pass(cli_stream *stream, const io_buffer_list *bytes) {
    stream->begun = true;
    for (size_t i = 0; i < bytes->count; i++)
        if (!follow(stream, bytes->items[i]))
            return false;
    if (!stream->reader.read(stream->reader.user, bytes))
        return false;
    if (stream->timeout > 0)
        stream->call->context.job.deadline = fr_now() + stream->timeout;
    return true;
}
