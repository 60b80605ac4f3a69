#include "assets/record.h"

#include "errors.h"

static const char FORM_LINE[] = "frusta form\n";

bool api_record_pack(io_context *context, const api_upload *upload, io_buffer_list *record) {
    if (upload->count == 1)
        return io_buffer_list_add(context, record, upload->files->content.data, upload->files->content.size);
    if (!io_buffer_list_add(context, record, FORM_LINE, strlen(FORM_LINE)))
        return false;
    for (const io_file *file = upload->files; file < upload->files + upload->count; file++) {
        const char *line =
            io_printf(context, "%zu %.*s\n", file->content.size, (int)file->name.size, file->name.data);
        if (!line || !io_buffer_list_add(context, record, line, strlen(line)) ||
            !io_buffer_list_add(context, record, file->content.data, file->content.size))
            return false;
    }
    return true;
}

/* Takes "SIZE NAME\n" and that many bytes from the front of `rest`, if they are there. */
static bool take_file(io_bytes *rest, io_file *file) {
    const char *at = rest->data, *end = at + rest->size, *line_end = memchr(at, '\n', rest->size);
    size_t size = 0;
    if (!line_end)
        return false;
    while (*at >= '0' && *at <= '9' && size <= rest->size)
        size = 10 * size + (size_t)(*at++ - '0');
    if (*at != ' ' || size >= (size_t)(end - line_end))
        return false;
    *file = (io_file){{at + 1, (size_t)(line_end - at - 1)}, {line_end + 1, size}};
    *rest = (io_bytes){line_end + 1 + size, (size_t)(end - line_end) - 1 - size};
    return true;
}

/* 0 if the record is not a whole form. `files` may be NULL. */
static size_t split_form(io_bytes record, io_file *files) {
    if (!io_bytes_start_with(record, FORM_LINE))
        return 0;
    io_bytes rest = {record.data + strlen(FORM_LINE), record.size - strlen(FORM_LINE)};
    size_t count = 0;
    for (io_file file; take_file(&rest, &file); count++)
        if (files)
            files[count] = file;
    return rest.size == 0 ? count : 0;
}

/* A lone file may start as a form does, so only the hash tells which of the two a record is. */
bool api_record_unpack(io_context *context, io_bytes record, const api_asset_id *id, api_upload *upload) {
    size_t count = split_form(record, NULL);
    if (count > 1) {
        io_file *files = io_alloc(context, count, sizeof *files);
        bool hashed = files && api_upload_identify(context, files, split_form(record, files), upload);
        if (hashed && strcmp(upload->id.text, id->text) == 0)
            return true;
        if (!hashed && context->job.error.code != FR_INVALID_VALUE)
            return false;
    }
    if (!api_upload_identify(context, &(io_file){.content = record}, 1, upload))
        return false;
    return strcmp(upload->id.text, id->text) == 0 ||
           io_fail(context, API_ASSET_DAMAGED,
                   "the stored copy of asset %s no longer has that hash; upload the asset again to repair it",
                   id->text);
}
