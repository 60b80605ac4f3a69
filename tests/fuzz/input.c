#include "input.h"

#include <assert.h>
#include <stdlib.h>
#include <zip.h>
#include <zlib.h>

#include "io/byte_order.h"

static const char separator[] = "\n--file ";

size_t fuzz_first_size(io_bytes bytes) {
    const char *found = memmem(bytes.data, bytes.size, separator, strlen(separator));
    return found ? (size_t)(found - bytes.data) : bytes.size;
}

static void add_part(fuzz_input *input, io_bytes name, io_bytes content) {
    char *filename = strndup(name.data, name.size);
    char *copy = malloc(content.size);
    assert(filename && copy);
    input->parts[input->count++] =
        (api_part){filename, filename, {memcpy(copy, content.data, content.size), content.size}};
}

void fuzz_split(io_bytes bytes, const char *first_name, fuzz_input *input) {
    const char *end = bytes.data + bytes.size;
    const char *at = bytes.data;
    io_bytes name = io_bytes_of(first_name);
    for (input->count = 0; input->count < FUZZ_MAX_PARTS;) {
        size_t size = fuzz_first_size((io_bytes){at, (size_t)(end - at)});
        add_part(input, name, (io_bytes){at, size});
        if (at + size == end)
            break;
        at += size + strlen(separator);
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        if (!line_end)
            break;
        name = (io_bytes){at, (size_t)(line_end - at)};
        at = line_end + 1;
    }
}

void fuzz_input_free(fuzz_input *input) {
    for (size_t i = 0; i < input->count; i++) {
        free((void *)input->parts[i].name);
        free((void *)input->parts[i].bytes.data);
    }
}

static io_bytes read_source(zip_source_t *source) {
    zip_stat_t status;
    if (zip_source_stat(source, &status) != 0 || zip_source_open(source) != 0)
        abort();
    char *data = malloc(status.size);
    if (!data || zip_source_read(source, data, status.size) != (zip_int64_t)status.size)
        abort();
    zip_source_close(source);
    return (io_bytes){data, status.size};
}

io_bytes fuzz_zip(const fuzz_input *input) {
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    assert(archive);
    zip_source_keep(memory);
    for (const api_part *part = input->parts; part < input->parts + input->count; part++) {
        zip_source_t *content = zip_source_buffer(archive, part->bytes.data, part->bytes.size, 0);
        zip_int64_t index = zip_file_add(archive, part->filename, content, 0);
        if (index < 0) {
            zip_source_free(content); /* its name is taken */
            continue;
        }
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
        zip_file_set_dostime(archive, (zip_uint64_t)index, 0, 0, 0);
    }
    if (zip_close(archive) != 0)
        abort();
    io_bytes bytes = read_source(memory);
    zip_source_free(memory);
    return bytes;
}

void fuzz_mend_png(io_bytes file) {
    enum { SIGNATURE_BYTES = 8, CHUNK_OVERHEAD = 12 };
    if (!io_bytes_start_with(file, "\x89PNG"))
        return;
    for (size_t at = SIGNATURE_BYTES; at + CHUNK_OVERHEAD <= file.size;) {
        size_t size = io_get_big(file.data + at, 4);
        if (size > file.size - at - CHUNK_OVERHEAD)
            break;
        uint8_t *type = (uint8_t *)file.data + at + 4;
        io_put_big(type + 4 + size, 4, crc32_z(0, type, 4 + size));
        at += size + CHUNK_OVERHEAD;
    }
}
