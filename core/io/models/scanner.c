#include "io/models/scanner.h"

#include "io/text/encoding.h"

io_scanner io_scanner_of(io_bytes text) {
    return (io_scanner){.text = text, .at = text.data, .end = text.data + text.size};
}

bool io_scan_begin(io_scanner *scanner, io_context *context, fr_arena *arena, const char *format,
                   io_bytes file) {
    io_bytes text;
    if (!io_text_decode(&context->job, arena, file, &text))
        return false;
    *scanner = io_scanner_of(text);
    scanner->context = context;
    scanner->format = format;
    return true;
}

bool io_scan_finish(io_scanner *scanner) {
    if (!scanner->doubtful_comma || scanner->decimal_comma)
        return true;
    scanner->at = scanner->doubtful_comma;
    io_bytes word = io_scan_word(scanner);
    return io_scan_fail(
        scanner,
        "the comma in \"%.*s\" may be a decimal comma or separate thousands; save the file with "
        "decimal points and no separators",
        IO_SHOWN(word));
}

void io_scan_set_error(io_scanner *scanner, const char *format, ...) {
    io_context *context = scanner->context;
    va_list arguments;
    va_start(arguments, format);
    fr_set_error_list(&context->job, IO_UNREADABLE, NULL, format, arguments);
    va_end(arguments);
    io_fail_at_line(context, IO_UNREADABLE, io_text_line(scanner->text, scanner->at), "%s: %s", scanner->format,
                    context->job.error.message);
}

void io_scan_set_expected(io_scanner *scanner, const char *what) {
    io_bytes word = io_scan_word(scanner);
    if (word.size && memchr(word.data, ',', word.size))
        io_scan_set_error(
            scanner,
            "\"%.*s\" is not %s: a comma there is ambiguous; save the file with decimal points, and "
            "only spaces between numbers",
            IO_SHOWN(word), what);
    else if (word.size)
        io_scan_set_error(scanner, "\"%.*s\" is not %s; export the model again", IO_SHOWN(word), what);
    else if (scanner->at == scanner->end)
        io_scan_set_error(scanner, "the file is truncated: it ends where %s should be; upload all of it", what);
    else
        io_scan_set_error(scanner, "the line ends where %s should be; export the model again", what);
}

/* Where the next line starts, if nothing but blanks follows `at` on this one; else NULL. */
static const char *after_blank_end(const io_scanner *scanner, const char *at) {
    for (; at < scanner->end && (uint8_t)*at <= ' '; at++)
        if (*at == '\n')
            return at + 1;
    return at == scanner->end ? at : NULL;
}

bool io_scan_odd_blank(io_scanner *scanner) {
    io_bytes rest = {scanner->at, (size_t)(scanner->end - scanner->at)};
    const char *after = NULL;
    if (*rest.data == '\\' && scanner->continued_lines)
        after = after_blank_end(scanner, rest.data + 1);
    else if (io_bytes_start_with(rest, "\xEF\xBB\xBF"))
        after = rest.data + 3;
    else if (io_scan_is_no_break_space(scanner, rest.data))
        after = rest.data + 2;
    if (after)
        scanner->at = after;
    return after != NULL;
}

static void pass_line(io_scanner *scanner) {
    if (scanner->at < scanner->end && *scanner->at != '\n') {
        const char *found = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
        scanner->at = found ? found : scanner->end;
    }
}

io_bytes io_scan_rest(io_scanner *scanner) {
    io_scan_more(scanner);
    const char *start = scanner->at;
    pass_line(scanner);
    const char *end = scanner->at;
    while (end > start && (uint8_t)end[-1] <= ' ')
        end--;
    return (io_bytes){start, (size_t)(end - start)};
}

bool io_scan_next_line(io_scanner *scanner) {
    for (pass_line(scanner); scanner->at < scanner->end;) {
        scanner->at++;
        if (io_scan_more(scanner))
            return true;
    }
    return false;
}

void io_scan_note_comma(io_scanner *scanner, const char *comma, const char *number_end) {
    const char *first = scanner->at + (*scanner->at == '-' || *scanner->at == '+');
    bool doubtful = io_is_digit(*first) && *first != '0' && comma - first <= 3 && number_end - comma == 4 &&
                    io_is_digit(comma[2]);
    scanner->decimal_comma |= !doubtful;
    if (doubtful && !scanner->doubtful_comma)
        scanner->doubtful_comma = scanner->at;
}

int io_word_among(io_bytes word, const char *const *names) {
    for (int i = 0; names[i]; i++)
        if (io_word_is(word, names[i]))
            return i;
    return -1;
}
