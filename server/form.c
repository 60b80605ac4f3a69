#include "form.h"

#include <ctype.h>
#include <stdio.h>

enum { MAX_BOUNDARY = 200, MAX_PART_HEAD = 8 << 10 };

typedef struct form {
    io_context *context;
    io_bytes body;
    const char *at, *end;
    char delimiter[MAX_BOUNDARY + 4]; /* a line feed, "--" and the boundary */
    size_t delimiter_size;
} form;

bool server_is_form(const char *content_type) {
    return content_type && io_bytes_start_in_any_case(io_bytes_of(content_type), "multipart/form-data");
}

static io_bytes between(const char *start, const char *end) {
    return (io_bytes){start, (size_t)(end - start)};
}

static const char *skip_blanks(const char *at, const char *end) {
    while (at < end && isblank((unsigned char)*at))
        at++;
    return at;
}

/* A token or a quoted string at `at`. Only a quote is escaped: browsers leave a name's backslashes alone. */
static io_bytes value_at(const char *at, const char *end) {
    const char *stop = at;
    if (at < end && *at == '"') {
        for (stop = ++at; stop < end && *stop != '"';)
            stop += *stop == '\\' && end - stop > 2 && stop[1] == '"' ? 2 : 1;
    } else {
        while (stop < end && *stop != ';')
            stop++;
        while (stop > at && isspace((unsigned char)stop[-1]))
            stop--;
    }
    return between(at, stop);
}

/* The value of `; name=value` in a header. Its data is NULL if there is none. */
static io_bytes find_parameter(io_bytes header, const char *name) {
    const char *end = header.data + header.size;
    for (const char *at = header.data; (at = memchr(at, ';', (size_t)(end - at)));) {
        const char *key = skip_blanks(at + 1, end);
        for (at = key; at < end && *at != '=' && *at != ';';)
            at++;
        if (at == end || *at == ';')
            continue;
        io_bytes value = value_at(skip_blanks(at + 1, end), end);
        if (io_bytes_start_in_any_case(between(key, at), name) && skip_blanks(key + strlen(name), at) == at)
            return value;
        at = value.data + value.size;
    }
    return (io_bytes){0};
}

static bool copy_name(io_context *context, io_bytes name, const char **copy) {
    char *end = io_alloc(context, name.size + 1, 1);
    *copy = end;
    if (!end)
        return false;
    for (size_t i = 0; i < name.size; i++)
        if (name.data[i] != '\\' || i + 1 == name.size || name.data[i + 1] != '"')
            *end++ = name.data[i];
    *end = 0;
    return true;
}

static bool fail_here(const form *reader, const char *cause) {
    return io_fail_at_byte(reader->context, IO_UNREADABLE, (uint64_t)(reader->at - reader->body.data),
                           "multipart form: %s", cause);
}

/* Reads a part's headers, and the empty line after them. */
static bool read_head(form *reader, api_part *part) {
    const char *limit = reader->at + FR_MIN(reader->end - reader->at, MAX_PART_HEAD);
    io_bytes disposition = {"", 0};
    const char *at = reader->at;
    for (bool empty = false; !empty;) {
        const char *feed = memchr(at, '\n', (size_t)(limit - at));
        if (!feed)
            return fail_here(reader, "a part's headers do not end; put an empty line after them");
        io_bytes line = between(at, feed > at && feed[-1] == '\r' ? feed - 1 : feed);
        if (io_bytes_start_in_any_case(line, "Content-Disposition:"))
            disposition = line;
        empty = line.size == 0;
        at = feed + 1;
    }
    io_bytes name = find_parameter(disposition, "name");
    io_bytes filename = find_parameter(disposition, "filename");
    if (!name.data)
        return fail_here(reader, "a part has no name; give it a Content-Disposition header with one");
    reader->at = at;
    return copy_name(reader->context, name, &part->name) &&
           (!filename.data || copy_name(reader->context, filename, &part->filename));
}

/* Where the line after a boundary starts, `end` if the boundary closes the form, or NULL if other text follows,
 * so that it is no boundary. */
static const char *after_boundary(const char *at, const char *end) {
    if (end - at >= 2 && at[0] == '-' && at[1] == '-')
        return end;
    at = skip_blanks(at, end);
    at += at < end && *at == '\r';
    return end - at > 1 && *at == '\n' ? at + 1 : NULL;
}

/* Gives what stands before the next boundary, and moves past that. reader->at must follow a line feed or be the
 * start of the body, where a boundary needs none of its own. */
static bool read_content(form *reader, io_bytes *content, const char *cause) {
    const char *start = reader->at;
    const char *stop = start;
    const char *next = NULL;
    if (io_bytes_start_with(between(start, reader->end), reader->delimiter + 1))
        next = after_boundary(start + reader->delimiter_size - 1, reader->end);
    const char *from = start;
    for (size_t step = 1; !next; step++, from = stop + 1) {
        stop = memmem(from, (size_t)(reader->end - from), reader->delimiter, reader->delimiter_size);
        if (!stop)
            return fail_here(reader, cause);
        if (!fr_job_check_at(&reader->context->job, step))
            return false;
        next = after_boundary(stop + reader->delimiter_size, reader->end);
    }
    /* A form that ends its lines with a bare line feed may have a carriage return as a part's last byte. */
    bool after_return = start - reader->body.data >= 2 && start[-2] == '\r' && stop > start && stop[-1] == '\r';
    *content = between(start, stop - after_return);
    reader->at = next;
    return true;
}

static bool read_parts(form *reader, fr_buffer *parts) {
    io_context *context = reader->context;
    io_bytes preamble;
    if (!read_content(
            reader, &preamble,
            "the boundary that Content-Type names is not in the body; let the client set that header"))
        return false;
    while (reader->at < reader->end) {
        api_part part = {0};
        if (parts->size / sizeof part == SERVER_MAX_PARTS)
            return io_fail(context, FR_LIMIT_EXCEEDED,
                           "the form has more than %d parts; send the files as a ZIP", SERVER_MAX_PARTS);
        if (!read_head(reader, &part) ||
            !read_content(reader, &part.bytes, "the last part has no closing boundary; send the whole form"))
            return false;
        bool no_file_chosen = part.filename && !*part.filename && !part.bytes.size; /* as browsers send it */
        if (!no_file_chosen && !fr_buffer_append(parts, &context->job, &part, sizeof part))
            return false;
    }
    return true;
}

bool server_form_split(io_context *context, const char *content_type, api_request *request) {
    io_bytes boundary = find_parameter(io_bytes_of(content_type), "boundary");
    if (!boundary.size || boundary.size > MAX_BOUNDARY)
        return io_fail(
            context, IO_UNREADABLE,
            "multipart form: Content-Type needs a boundary of 1 to %d characters; let the client set "
            "that header",
            MAX_BOUNDARY);
    io_bytes body = request->body;
    form reader = {.context = context, .body = body, .at = body.data, .end = body.data + body.size};
    reader.delimiter_size = (size_t)snprintf(reader.delimiter, sizeof reader.delimiter, "\n--%.*s",
                                             (int)boundary.size, boundary.data);
    fr_buffer parts = {0};
    if (!read_parts(&reader, &parts)) {
        fr_free(parts.data);
        return false;
    }
    if (!io_adopt(context, parts.data))
        return false;
    request->body = (io_bytes){"", 0};
    request->parts = parts.data;
    request->part_count = parts.size / sizeof(api_part);
    return true;
}
