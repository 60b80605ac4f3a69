#include "assets/id.h"

#include <assert.h>
#include <nettle/base16.h>

#include "base/sort.h"
#include "io/text/base64.h"
#include "sha256.h"

enum { BYTES_BETWEEN_CHECKS = 1 << 20 };

bool api_asset_id_parse(io_bytes text, api_asset_id *id) {
    if (text.size != API_ASSET_ID_LENGTH)
        return false;
    *id = (api_asset_id){0};
    for (size_t i = 0; i < text.size; i++) {
        int digit = io_hex_digit(text.data[i]);
        if (digit < 0)
            return false;
        id->text[i] = "0123456789abcdef"[digit];
    }
    return true;
}

static api_asset_id finish_hash(struct sha256_ctx *hash) {
    uint8_t digest[SHA256_DIGEST_SIZE];
    api_asset_id id = {0};
    api_sha256_digest(hash, digest);
    base16_encode_update(id.text, sizeof digest, digest);
    return id;
}

static void add_to_hash(struct sha256_ctx *hash, const char *data, size_t size) {
    sha256_update(hash, size, (const uint8_t *)data);
}

static bool hash_content(fr_job *job, io_bytes content, api_asset_id *id) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    for (size_t at = 0; at < content.size; at += BYTES_BETWEEN_CHECKS) {
        if (!fr_job_check(job))
            return false;
        add_to_hash(&hash, content.data + at, FR_MIN(content.size - at, BYTES_BETWEEN_CHECKS));
    }
    *id = finish_hash(&hash);
    return true;
}

static bool by_name(const void *first, const void *second, const void *user) {
    (void)user;
    io_bytes a = ((const io_file *)first)->name, b = ((const io_file *)second)->name;
    int order = a.size && b.size ? memcmp(a.data, b.data, FR_MIN(a.size, b.size)) : 0;
    return order ? order < 0 : a.size < b.size;
}

static bool check_name(io_context *context, const io_file *sorted, size_t index) {
    io_bytes name = sorted[index].name;
    if (index > 0 && !by_name(&sorted[index - 1], &sorted[index], NULL))
        return io_fail(context, FR_INVALID_VALUE,
                       "two files of the form are named \"%.*s\"; send each once, with its folder in its name",
                       IO_SHOWN(name));
    for (size_t i = 0; i < name.size; i++)
        if ((uint8_t)name.data[i] < ' ')
            return io_fail(context, FR_INVALID_VALUE,
                           "the file name \"%.*s\" holds a control character; rename it", IO_SHOWN(name));
    return true;
}

static bool hash_list(io_context *context, const io_file *sorted, size_t count, api_asset_id *id) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    for (size_t i = 0; i < count; i++) {
        api_asset_id own;
        if (!check_name(context, sorted, i) || !hash_content(&context->job, sorted[i].content, &own))
            return false;
        add_to_hash(&hash, own.text, API_ASSET_ID_LENGTH);
        add_to_hash(&hash, "  ", 2);
        add_to_hash(&hash, sorted[i].name.data, sorted[i].name.size);
        add_to_hash(&hash, "\n", 1);
    }
    *id = finish_hash(&hash);
    return true;
}

bool api_upload_identify(io_context *context, const io_file *files, size_t count, api_upload *upload) {
    assert(count > 0);
    io_file *sorted = io_alloc(context, count, sizeof *sorted);
    if (!sorted || !fr_sort(&context->job, memcpy(sorted, files, count * sizeof *files), count, sizeof *sorted,
                            by_name, NULL))
        return false;
    *upload = (api_upload){.files = sorted, .count = count};
    for (size_t i = 0; i < count; i++)
        upload->bytes += files[i].content.size;
    if (count > 1)
        return hash_list(context, sorted, count, &upload->id);
    sorted->name = io_bytes_of("");
    return hash_content(&context->job, sorted->content, &upload->id);
}
