#include "io/models/scanner.h"

#include "io/text/encoding.h"

api_scanner api_scanner_of(api_bytes text) {
    return (api_scanner){.text = text, .at = text.data, .end = text.data + text.size};
}

bool api_scan_begin(api_scanner *scanner, api_context *context, fr_arena *arena, const char *format,
                    api_bytes file) {
    api_bytes text;
    if (!api_text_decode(&context->job, arena, file, &text))
        return false;
    *scanner = api_scanner_of(text);
    scanner->context = context;
    scanner->format = format;
    return true;
}

bool api_scan_finish(api_scanner *scanner) {
    if (!scanner->doubtful_comma || scanner->decimal_comma)
        return true;
    scanner->at = scanner->doubtful_comma;
    api_bytes word = api_scan_word(scanner);
    return api_scan_fail(
        scanner,
        "the comma in \"%.*s\" may be a decimal comma or separate thousands; save the file with "
        "decimal points and no separators",
        API_SHOWN(word));
}

void api_scan_set_error(api_scanner *scanner, const char *format, ...) {
    api_context *context = scanner->context;
    va_list arguments;
    va_start(arguments, format);
    fr_set_error_list(&context->job, API_UNREADABLE, NULL, format, arguments);
    va_end(arguments);
    api_fail_at_line(context, API_UNREADABLE, api_text_line(scanner->text, scanner->at), "%s: %s",
                     scanner->format, context->job.error.message);
}

void api_scan_set_expected(api_scanner *scanner, const char *what) {
    api_bytes word = api_scan_word(scanner);
    if (word.size && memchr(word.data, ',', word.size))
        api_scan_set_error(
            scanner,
            "\"%.*s\" is not %s: a comma there is ambiguous; save the file with decimal points, and "
            "only spaces between numbers",
            API_SHOWN(word), what);
    else if (word.size)
        api_scan_set_error(scanner, "\"%.*s\" is not %s; export the model again", API_SHOWN(word), what);
    else if (scanner->at == scanner->end)
        api_scan_set_error(scanner, "the file is truncated: it ends where %s should be; upload all of it",
                           what);
    else
        api_scan_set_error(scanner, "the line ends where %s should be; export the model again", what);
}

/* Where the next line starts, if nothing but blanks follows `at` on this one; else NULL. */
static const char *after_blank_end(const api_scanner *scanner, const char *at) {
    for (; at < scanner->end && (uint8_t)*at <= ' '; at++)
        if (*at == '\n')
            return at + 1;
    return at == scanner->end ? at : NULL;
}

bool api_scan_odd_blank(api_scanner *scanner) {
    api_bytes rest = {scanner->at, (size_t)(scanner->end - scanner->at)};
    const char *after = NULL;
    if (*rest.data == '\\' && scanner->continued_lines)
        after = after_blank_end(scanner, rest.data + 1);
    else if (api_bytes_start_with(rest, "\xEF\xBB\xBF"))
        after = rest.data + 3;
    else if (api_scan_is_no_break_space(scanner, rest.data))
        after = rest.data + 2;
    if (after)
        scanner->at = after;
    return after != NULL;
}

static void pass_line(api_scanner *scanner) {
    if (scanner->at < scanner->end && *scanner->at != '\n') {
        const char *found = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
        scanner->at = found ? found : scanner->end;
    }
}

api_bytes api_scan_rest(api_scanner *scanner) {
    api_scan_more(scanner);
    const char *start = scanner->at;
    pass_line(scanner);
    const char *end = scanner->at;
    while (end > start && (uint8_t)end[-1] <= ' ')
        end--;
    return (api_bytes){start, (size_t)(end - start)};
}

bool api_scan_next_line(api_scanner *scanner) {
    for (pass_line(scanner); scanner->at < scanner->end;) {
        scanner->at++;
        if (api_scan_more(scanner))
            return true;
    }
    return false;
}

void api_scan_note_comma(api_scanner *scanner, const char *comma, const char *number_end) {
    const char *first = scanner->at + (*scanner->at == '-' || *scanner->at == '+');
    bool doubtful = api_is_digit(*first) && *first != '0' && comma - first <= 3 && number_end - comma == 4 &&
                    api_is_digit(comma[2]);
    scanner->decimal_comma |= !doubtful;
    if (doubtful && !scanner->doubtful_comma)
        scanner->doubtful_comma = scanner->at;
}

int api_word_among(api_bytes word, const char *const *names) {
    for (int i = 0; names[i]; i++)
        if (api_word_is(word, names[i]))
            return i;
    return -1;
}
