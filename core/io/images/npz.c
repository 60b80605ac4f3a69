/* npz: a ZIP of stored npy files, after PKWARE's APPNOTE.TXT. libzip would copy the arrays. The 64-bit records
 * are written only where a number needs them, because the small readers of npz files do not know them. */
#include <isa-l/crc.h>
#include <stdio.h>
#include <zlib.h>

#include "io/byte_order.h"
#include "io/images/array.h"
#include "pool/pool.h"

enum {
    ALIGNMENT = 64,
    RECORD_BYTES = 256, /* room for any one record, with its name and extra fields */
    CRC_STEP = 1 << 20,
    VERSION_PLAIN = 20,
    VERSION_ZIP64 = 45,
    EXTRA_ZIP64 = 0x0001,
    EXTRA_ALIGNMENT = 0xd935,
    FIRST_DAY = 0x21 /* 1980-01-01, so that the bytes do not depend on the clock */
};

typedef struct member {
    char name[40];
    uint32_t crc;
    uint64_t size, offset;
} member;

typedef struct crc_step {
    io_cursor start;
    size_t size;
    uint32_t crc;
} crc_step;

static bool take_crc_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job;
    (void)scratch;
    crc_step *step = (crc_step *)user + index;
    io_cursor at = step->start;
    uint32_t crc = 0;
    for (size_t left = step->size; left;) {
        io_bytes bytes = io_cursor_take(&at, left);
        crc = crc32_gzip_refl(crc, (const uint8_t *)bytes.data, bytes.size);
        left -= bytes.size;
    }
    step->crc = crc;
    return true;
}

static bool find_crc(io_context *context, const io_buffer_list *file, uint32_t *crc) {
    size_t count = (file->size + CRC_STEP - 1) / CRC_STEP;
    crc_step *steps = io_alloc(context, count, sizeof *steps);
    if (!steps)
        return false;
    io_cursor at = {file->items, 0};
    for (size_t i = 0; i < count; i++) {
        steps[i] = (crc_step){.start = at, .size = FR_MIN(file->size - i * CRC_STEP, CRC_STEP)};
        io_cursor_skip(&at, steps[i].size);
    }
    if (!fr_parallel_for(&context->job, count, take_crc_step, steps))
        return false;
    *crc = 0;
    for (size_t i = 0; i < count; i++)
        *crc = (uint32_t)crc32_combine(*crc, steps[i].crc, (z_off_t)steps[i].size);
    return true;
}

static bool is_zip64(const member *file) {
    return file->size >= UINT32_MAX || file->offset >= UINT32_MAX;
}

/* The fields that a file's own header and its directory entry share, up to the length of the name. */
static uint8_t *put_description(uint8_t *at, const member *file) {
    uint64_t size = is_zip64(file) ? UINT32_MAX : file->size;
    at = io_put_little(at, 2, is_zip64(file) ? VERSION_ZIP64 : VERSION_PLAIN);
    at = io_put_little(at, 6, 0); /* no flags, stored, at midnight */
    at = io_put_little(at, 2, FIRST_DAY);
    at = io_put_little(at, 4, file->crc);
    at = io_put_little(io_put_little(at, 4, size), 4, size);
    return io_put_little(at, 2, strlen(file->name));
}

static uint8_t *put_zip64_extra(uint8_t *at, const member *file, bool with_offset) {
    if (!is_zip64(file))
        return at;
    at = io_put_little(io_put_little(at, 2, EXTRA_ZIP64), 2, with_offset ? 24 : 16);
    at = io_put_little(io_put_little(at, 8, file->size), 8, file->size);
    return with_offset ? io_put_little(at, 8, file->offset) : at;
}

static bool add_file_header(io_context *context, const member *file, io_buffer_list *out) {
    uint8_t record[RECORD_BYTES] = "PK\3\4";
    uint8_t *extra_size = put_description(record + 4, file);
    uint8_t *extra = mempcpy(extra_size + 2, file->name, strlen(file->name));
    uint8_t *at = put_zip64_extra(extra, file, false);
    size_t padding = -(file->offset + (size_t)(at + 6 - record)) % ALIGNMENT;
    at = io_put_little(io_put_little(at, 2, EXTRA_ALIGNMENT), 2, 2 + padding);
    at = io_put_little(at, 2, ALIGNMENT) + padding;
    io_put_little(extra_size, 2, (size_t)(at - extra));
    return io_buffer_list_add_copy(context, out, record, (size_t)(at - record));
}

static bool add_file(io_context *context, const io_array *array, member *file, io_buffer_list *out) {
    uint32_t numbers_crc = array->crc;
    if (!array->has_crc && !find_crc(context, &array->numbers, &numbers_crc))
        return false;
    char header[IO_NPY_MAX_HEADER];
    size_t header_size = io_npy_header(array, header);
    snprintf(file->name, sizeof file->name, "%s.npy", array->name);
    file->size = header_size + array->numbers.size;
    file->crc = (uint32_t)crc32_combine(crc32_gzip_refl(0, (const uint8_t *)header, header_size), numbers_crc,
                                        (z_off_t)array->numbers.size);
    return add_file_header(context, file, out) && io_npy_write(context, array, out);
}

static uint8_t *put_directory_entry(uint8_t *at, const member *file) {
    at = io_put_little(mempcpy(at, "PK\1\2", 4), 2, VERSION_ZIP64);
    uint8_t *extra_size = put_description(at, file);
    at = io_put_little(io_put_little(extra_size + 2, 6, 0), 4, 0); /* no comment, disk or attributes */
    at = io_put_little(at, 4, is_zip64(file) ? UINT32_MAX : file->offset);
    uint8_t *extra = mempcpy(at, file->name, strlen(file->name));
    at = put_zip64_extra(extra, file, true);
    io_put_little(extra_size, 2, (size_t)(at - extra));
    return at;
}

/* `size` and `offset` are the directory's. */
static uint8_t *put_end_records(uint8_t *at, size_t count, uint64_t size, uint64_t offset) {
    if (offset >= UINT32_MAX) {
        at = io_put_little(mempcpy(at, "PK\6\6", 4), 8, 44); /* the bytes that follow in this record */
        at = io_put_little(io_put_little(at, 2, VERSION_ZIP64), 2, VERSION_ZIP64);
        at = io_put_little(at, 8, 0); /* disk numbers */
        at = io_put_little(io_put_little(at, 8, count), 8, count);
        at = io_put_little(io_put_little(at, 8, size), 8, offset);
        at = io_put_little(mempcpy(at, "PK\6\7", 4), 4, 0);
        at = io_put_little(io_put_little(at, 8, offset + size), 4, 1); /* where that record is, on one disk */
    }
    at = io_put_little(mempcpy(at, "PK\5\6", 4), 4, 0);
    at = io_put_little(io_put_little(at, 2, count), 2, count);
    at = io_put_little(io_put_little(at, 4, size), 4, FR_MIN(offset, UINT32_MAX));
    return io_put_little(at, 2, 0); /* no comment */
}

bool io_npz_write(io_context *context, const io_array *arrays, size_t count, io_buffer_list *out) {
    size_t start = out->size;
    uint8_t *directory = io_alloc(context, count + 1, RECORD_BYTES), *at = directory;
    size_t buffers = 1;
    for (size_t i = 0; i < count; i++)
        buffers += 2 + arrays[i].numbers.count;
    if (!directory || !io_buffer_list_reserve(context, out, buffers))
        return false;
    for (size_t i = 0; i < count; i++) {
        member file = {.offset = out->size - start};
        if (!add_file(context, &arrays[i], &file, out))
            return false;
        at = put_directory_entry(at, &file);
    }
    at = put_end_records(at, count, (size_t)(at - directory), out->size - start);
    return io_buffer_list_add(context, out, directory, (size_t)(at - directory));
}
