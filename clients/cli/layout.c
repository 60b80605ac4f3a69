#include "layout.h"

#include <ctype.h>

#include "files.h"
#include "io/json/writer.h"

typedef struct printer {
    fr_job *job;
    fr_buffer text;
    int depth;
    bool in_row; /* a list that stays on its line */
    bool failed;
} printer;

static void put(printer *out, const char *bytes, size_t size) {
    out->failed = out->failed || !fr_buffer_append(&out->text, out->job, bytes, size);
}

static void new_line(printer *out) {
    put(out, "\n", 1);
    for (int level = 0; level < out->depth; level++)
        put(out, "  ", 2);
}

static const char *skip_space(const char *at, const char *end) {
    while (at < end && isspace((unsigned char)*at))
        at++;
    return at;
}

static const char *string_end(const char *at, const char *end) {
    for (at++; at < end && *at != '"'; at++)
        at += *at == '\\' && at + 1 < end;
    return at + (at < end);
}

/* Whether the bracket before `at` holds only numbers, nulls and booleans, or nothing. */
static bool is_row(const char *at, const char *end) {
    while (at < end && !strchr("[]{}\"", *at))
        at++;
    return at < end && (*at == ']' || *at == '}');
}

/* Returns the end of what it has printed. */
static const char *print_token(printer *out, const char *at, const char *end) {
    const char *next = *at == '"' ? string_end(at, end) : at + 1;
    if (*at == ']' || *at == '}') {
        out->depth--;
        if (!out->in_row)
            new_line(out);
        out->in_row = false;
    }
    put(out, at, (size_t)(next - at));
    if (*at == '[' || *at == '{') {
        out->depth++;
        out->in_row = is_row(next, end);
    }
    if (*at == ':' || (*at == ',' && out->in_row))
        put(out, " ", 1);
    else if (!out->in_row && (*at == ',' || *at == '[' || *at == '{'))
        new_line(out);
    return next;
}

static void print(printer *out, const char *at, const char *end) {
    while ((at = skip_space(at, end)) < end)
        at = print_token(out, at, end);
}

/* Prints an opening brace and the member `file`. */
static void print_file(printer *out, const char *file) {
    io_writer writer = {.job = out->job};
    io_begin_object(&writer, NULL);
    io_write_string(&writer, "file", file);
    out->failed = writer.failed || !fr_buffer_append(&writer.text, out->job, ",", 1);
    if (!out->failed)
        print(out, writer.text.data, (char *)writer.text.data + writer.text.size);
    fr_free(writer.text.data);
}

bool cli_lay_out_json(io_context *context, const char *file, io_buffer_list *json) {
    io_bytes text;
    if (!cli_join(context, json, &text))
        return false;
    printer out = {.job = &context->job};
    bool named = file && io_bytes_start_with(text, "{");
    if (named)
        print_file(&out, file);
    print(&out, text.data + named, text.data + text.size);
    put(&out, "\n", 1);
    *json = (io_buffer_list){0};
    return io_adopt(context, out.text.data) && !out.failed &&
           io_buffer_list_add(context, json, out.text.data, out.text.size);
}
