#include "routes/upload.h"

#include "io/images/image.h"
#include "io/models/convert/formats.h"
#include "io/models/formats.h"

/* A browser also sends its form's buttons, and an empty part for each file chooser that was left alone. Plain
 * fields count only where there is no file, as from `curl -F 'model=<bunny.obj'`. */
static size_t gather_files(const api_request *request, io_file *files) {
    size_t count = 0;
    const api_part *end = request->parts + request->part_count;
    for (const api_part *part = request->parts; part < end; part++)
        if (part->filename && (part->filename[0] || part->bytes.size))
            files[count++] = (io_file){io_bytes_of(part->filename), part->bytes};
    if (count > 0)
        return count;
    for (const api_part *part = request->parts; part < end; part++)
        if (part->bytes.size)
            files[count++] = (io_file){io_bytes_of(part->name), part->bytes};
    return count;
}

static const char *in_query(const api_request *request, const char *key) {
    for (size_t i = 0; i < request->query_count; i++)
        if (strcmp(request->query[i].name, key) == 0 && request->query[i].value && request->query[i].value[0])
            return request->query[i].value;
    return NULL;
}

/* A lone file is stored without its name. If the name matters, an empty file makes a form of the upload, so the
 * name is kept and the asset's id covers it. */
static bool name_matters(const io_file *file, bool from_query) {
    io_file_kind kind = io_file_classify(file);
    const io_format_row *named = io_format_named(file->name);
    bool picks_entry = from_query && kind.rank == IO_RANK_ARCHIVE && named && named != kind.row;
    return picks_entry || io_file_needs_name(file);
}

static bool add_tessellation(api_call *call, io_file *files, size_t *count) {
    const char *asked = in_query(&call->request, "tessellation");
    double share;
    if (!asked || (*count == 1 && io_image_format(files->content)))
        return true;
    if (*count == 1 && !in_query(&call->request, "name"))
        files->name = io_bytes_of(""); /* as for any lone file, whose id does not depend on its name */
    files[(*count)++] = (io_file){io_bytes_of(IO_TESSELLATION_FILE), io_bytes_of(asked)};
    return io_read_tessellation(&call->context, io_bytes_of(asked), &share);
}

const io_file *api_uploaded_files(api_call *call, const char *wanted, size_t *count) {
    const api_request *request = &call->request;
    io_file *files = io_alloc(&call->context, request->part_count + 3, sizeof *files);
    if (!files)
        return NULL;
    files[0] = (io_file){io_bytes_of(""), request->body};
    *count = request->part_count ? gather_files(request, files) : request->body.size > 0;
    const char *name = *count == 1 ? in_query(request, "name") : NULL;
    if (name)
        files->name = io_bytes_of(name);
    if (*count == 1 && files->name.size && name_matters(files, name != NULL))
        files[(*count)++] = (io_file){io_bytes_of(""), io_bytes_of("")};
    if (*count > 0)
        return add_tessellation(call, files, count) ? files : NULL;
    io_fail(&call->context, IO_UNREADABLE,
            "the request holds no file; send %s, as with curl --data-binary @FILE", wanted);
    return NULL;
}

/* `curl -d @FILE` drops line breaks, and with them every zero byte. JSON alone survives that. */
static bool looks_stripped(io_bytes body) {
    return body.size && !memchr(body.data, '\n', body.size) && !memchr(body.data, '\r', body.size) &&
           !memchr(body.data, 0, body.size) && !memchr(body.data, '{', FR_MIN(body.size, 16));
}

bool api_blame_upload(api_call *call) {
    fr_job *job = &call->context.job;
    int code = job->error.code;
    if ((code == IO_UNREADABLE || code == IO_UNSUPPORTED_FORMAT || code == FR_INVALID_VALUE) &&
        looks_stripped(call->request.body))
        fr_set_error(job, code, job->error.field,
                     "%s. The body has no line breaks: with curl, use --data-binary @FILE, as -d strips them",
                     job->error.message);
    return false;
}
