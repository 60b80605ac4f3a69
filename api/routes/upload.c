#include "routes/upload.h"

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

const io_file *api_uploaded_files(api_call *call, const char *wanted, size_t *count) {
    const api_request *request = &call->request;
    io_file *files = io_alloc(&call->context, request->part_count + 1, sizeof *files);
    if (!files)
        return NULL;
    files[0] = (io_file){io_bytes_of(""), request->body};
    *count = request->part_count ? gather_files(request, files) : request->body.size > 0;
    if (*count > 0)
        return files;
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
