#include "io/models/gltf/container.h"

#include <inttypes.h>

#include "io/byte_order.h"

enum { VERSION_AT = 4, LENGTH_AT = 8, HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };

/* Leaves out whatever follows the length that the header states. */
static bool read_header(io_context *context, io_bytes *file) {
    if (file->size < HEADER_SIZE)
        return io_fail_at_byte(context, IO_UNREADABLE, file->size,
                               "the file ends inside its header; upload it again");
    uint32_t version = io_get_little(file->data + VERSION_AT, 4);
    if (version != 2)
        return io_fail_at_byte(context, IO_UNSUPPORTED_FORMAT, VERSION_AT,
                               "binary glTF %" PRIu32 " is not supported; convert it to glTF 2, for example "
                               "with `gltf-pipeline -i old.glb -o new.glb`",
                               version);
    uint32_t length = io_get_little(file->data + LENGTH_AT, 4);
    if (length > file->size)
        return io_fail_at_byte(context, IO_UNREADABLE, file->size,
                               "the file is cut short, with %zu of its %" PRIu32 " bytes; upload it again",
                               file->size, length);
    file->size = length;
    return true;
}

/* The specification pads with spaces, but some exporters pad with zeros. */
static io_bytes without_zeros(io_bytes json) {
    while (json.size > 0 && json.data[json.size - 1] == '\0')
        json.size--;
    return json;
}

bool io_glb_split(io_context *context, io_bytes file, io_glb_chunks *chunks) {
    *chunks = (io_glb_chunks){0};
    if (!read_header(context, &file))
        return false;
    for (size_t at = HEADER_SIZE; at + CHUNK_HEADER_SIZE <= file.size && !chunks->binary.data;) {
        const char *type = file.data + at + 4;
        io_bytes data = {file.data + at + CHUNK_HEADER_SIZE, io_get_little(file.data + at, 4)};
        size_t left = file.size - at - CHUNK_HEADER_SIZE;
        if (data.size > left)
            return io_fail_at_byte(context, IO_UNREADABLE, at,
                                   "a chunk of %zu bytes starts %zu bytes before the end of the file; "
                                   "export it again",
                                   data.size, left);
        if (at == HEADER_SIZE && memcmp(type, "JSON", 4) == 0)
            chunks->json = without_zeros(data);
        else if (memcmp(type, "BIN", 4) == 0)
            chunks->binary = data;
        at += CHUNK_HEADER_SIZE + data.size;
    }
    return chunks->json.data || io_fail_at_byte(context, IO_UNREADABLE, HEADER_SIZE,
                                                "no JSON chunk follows the header; export the file again");
}
