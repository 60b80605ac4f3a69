#include "io/models/zip.h"

#include <inttypes.h>
#include <zip.h>

#include "io/models/files.h"

enum {
    MAX_ENTRIES = 65535,
    MAX_ENDS = 64,
    MAX_EXPANSION = 32, /* models shrink by up to about 20 times */
    CHUNK = 1 << 20,
    /* libzip takes no allocator. This is about what it needs for itself, and for each entry beyond its name. */
    LIBRARY_BYTES = 256 << 10,
    LIBRARY_BYTES_PER_ENTRY = 512
};

bool io_is_zip(io_bytes content) {
    return io_bytes_start_with(content, "PK\3\4") || io_bytes_start_with(content, "PK\5\6");
}

static bool recognise(io_bytes content, io_bytes text) {
    (void)text;
    return io_is_zip(content);
}

const io_model_format io_zip_format = {.name = "zip", .recognise = recognise};

bool io_zip_names_a_3mf_part(io_bytes archive) {
    size_t tail = FR_MIN(archive.size, 64 << 10);
    return memmem(archive.data + archive.size - tail, tail, ".model", 6) != NULL;
}

uint64_t io_zip_allowance(const io_limits *limits, io_bytes archive) {
    return FR_MAX(limits->max_body, (uint64_t)MAX_EXPANSION * archive.size);
}

static bool fail_for(io_context *context, zip_error_t *error, io_bytes name) {
    int code = zip_error_code_zip(error);
    if (code == ZIP_ER_MEMORY)
        return io_fail(context, FR_OUT_OF_MEMORY, "there is no memory to unpack the ZIP now");
    if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP || code == ZIP_ER_COMPNOTSUPP)
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "ZIP: \"%.*s\" is %s; pack it again with Deflate and no password", IO_SHOWN(name),
                       code == ZIP_ER_COMPNOTSUPP ? "compressed by a method that is not supported"
                                                  : "encrypted");
    return io_fail(context, IO_UNREADABLE, "ZIP: \"%.*s\" is damaged (%s); pack it again", IO_SHOWN(name),
                   code == ZIP_ER_OK ? "its size is not the one declared" : zip_error_strerror(error));
}

/* Reading one byte too many makes libzip reach the end, where it checks the CRC. */
static bool unpack_entry(io_context *context, fr_arena *arena, zip_t *zip, size_t index, io_file *file) {
    char *bytes = fr_arena_alloc(arena, &context->job, file->content.size, 1);
    if (!bytes)
        return false;
    file->content.data = bytes;
    zip_file_t *entry = zip_fopen_index(zip, index, 0);
    if (!entry)
        return fail_for(context, zip_get_error(zip), file->name);
    bool ok = true;
    for (size_t at = 0; ok && at < file->content.size; at += CHUNK) {
        size_t size = FR_MIN(file->content.size - at, CHUNK);
        ok = fr_job_check(&context->job) && (zip_fread(entry, bytes + at, size) == (zip_int64_t)size ||
                                             fail_for(context, zip_file_get_error(entry), file->name));
    }
    char extra;
    ok = ok && (zip_fread(entry, &extra, 1) == 0 || fail_for(context, zip_file_get_error(entry), file->name));
    zip_fclose(entry);
    return ok;
}

/* Sets each name and size. What is not wanted keeps an empty name. Names stay in their code page. */
static bool list_entries(io_context *context, fr_arena *arena, zip_t *zip, uint64_t *allowance, io_file *files,
                         size_t count) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        zip_stat_t entry;
        if (zip_stat_index(zip, i, ZIP_FL_ENC_RAW, &entry) != 0)
            return fail_for(context, zip_get_error(zip), io_bytes_of("the directory"));
        io_bytes name = io_bytes_of(entry.name);
        if (name.size == 0 || name.data[name.size - 1] == '/' || io_file_is_litter(name))
            continue;
        if (entry.size > *allowance - total)
            return io_fail(context, FR_LIMIT_EXCEEDED,
                           "ZIP: the archive expands to more than the limit of %" PRIu64
                           " bytes; send only the model and its side files, or raise --max-body",
                           *allowance);
        total += entry.size;
        char *copy = fr_arena_alloc(arena, &context->job, name.size, 1);
        if (!copy)
            return false;
        files[i] = (io_file){{memcpy(copy, name.data, name.size), name.size}, {NULL, entry.size}};
    }
    if (total > context->limits.max_memory)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "ZIP: the archive expands to %" PRIu64 " bytes, which is more than --max-memory", total);
    *allowance -= total;
    return true;
}

static bool unpack_all(io_context *context, fr_arena *arena, zip_t *zip, uint64_t *allowance,
                       const io_file **unpacked, size_t *count) {
    size_t entries = (size_t)zip_get_num_entries(zip, 0);
    io_file *files = fr_arena_zeroed(arena, &context->job, entries, sizeof *files);
    if (!files || !list_entries(context, arena, zip, allowance, files, entries))
        return false;
    *unpacked = files;
    *count = 0;
    for (size_t i = 0; i < entries; i++) {
        if (files[i].name.size == 0)
            continue;
        if (!unpack_entry(context, arena, zip, i, &files[i]))
            return false;
        files[(*count)++] = files[i];
    }
    return true;
}

static zip_t *open_archive(io_context *context, io_bytes archive) {
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = zip_source_buffer_create(archive.data, archive.size, 0, &error);
    zip_t *zip = source ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
    if (!zip) {
        zip_source_free(source);
        io_fail_at_byte(
            context, IO_UNREADABLE, archive.size,
            "ZIP or 3MF: the archive is truncated or damaged, as the directory at its end cannot be "
            "read; upload all of it");
    }
    zip_error_fini(&error);
    return zip;
}

static size_t count_signatures(io_bytes archive, const char signature[4], size_t most) {
    size_t count = 0;
    const char *end = archive.data + archive.size;
    for (const char *at = archive.data; count <= most && (at = memmem(at, (size_t)(end - at), signature, 4));
         at++)
        count++;
    return count;
}

bool io_zip_unpack(io_context *context, fr_arena *arena, io_bytes archive, uint64_t *allowance,
                   const io_file **files, size_t *count) {
    size_t entries = count_signatures(archive, "PK\1\2", MAX_ENTRIES);
    if (entries > MAX_ENTRIES)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "ZIP: the archive has more than %d entries; send only the model and its side files",
                       MAX_ENTRIES);
    /* libzip reads the whole directory again for each record that might be its end. */
    size_t tail = FR_MIN(archive.size, 66 << 10);
    if (count_signatures((io_bytes){archive.data + archive.size - tail, tail}, "PK\5\6", MAX_ENDS) > MAX_ENDS)
        return io_fail_at_byte(context, IO_UNREADABLE, archive.size - tail,
                               "ZIP: the archive has more than %d ends; pack it again", MAX_ENDS);
    size_t estimate = LIBRARY_BYTES + entries * LIBRARY_BYTES_PER_ENTRY;
    if (!fr_budget_reserve(context->job.budget, &context->job, estimate))
        return false;
    zip_t *zip = open_archive(context, archive);
    bool ok = zip && unpack_all(context, arena, zip, allowance, files, count);
    zip_discard(zip);
    fr_budget_release(context->job.budget, estimate);
    return ok;
}
