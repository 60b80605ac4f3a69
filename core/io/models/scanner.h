/* Reading a text format a word at a time. Nothing but api_scan_next_line passes the end of a line. */
#ifndef IO_MODELS_SCANNER_H
#define IO_MODELS_SCANNER_H

#include "io/text/number.h"

typedef struct api_scanner {
    api_context *context;
    const char *format; /* for messages */
    api_bytes text;
    const char *at, *end;
    bool continued_lines; /* a backslash joins its line to the next */
    size_t steps;
    const char *doubtful_comma; /* the first number, such as 1,250, whose comma might separate thousands */
    bool decimal_comma;         /* another number's cannot */
} api_scanner;

/* Decodes the file, into the arena if need be. */
bool api_scan_begin(api_scanner *scanner, api_context *context, fr_arena *arena, const char *format,
                    api_bytes file);
/* For text that needs no decoding. Without a context, it must not be asked to fail or check. */
api_scanner api_scanner_of(api_bytes text);
/* Fails if the file left the meaning of its commas open. */
bool api_scan_finish(api_scanner *scanner);

/* Fails as API_UNREADABLE at the current line, with the format's name before the message. */
#define api_scan_fail(...) (api_scan_set_error(__VA_ARGS__), fr_failed())
void api_scan_set_error(api_scanner *scanner, const char *format, ...) FR_PRINTF(2, 3);
/* Fails with the reason why the next word is not `what`, such as "a coordinate". */
#define api_scan_expected(...) (api_scan_set_expected(__VA_ARGS__), fr_failed())
void api_scan_set_expected(api_scanner *scanner, const char *what);

/* The deadline, for the body of a loop. */
static inline bool api_scan_check(api_scanner *scanner) {
    return fr_job_check_at(&scanner->context->job, ++scanner->steps);
}

static inline bool api_scan_is_no_break_space(const api_scanner *scanner, const char *at) {
    return at[0] == '\xC2' && scanner->end - at > 1 && at[1] == '\xA0';
}

/* Passes one continuation, stray byte-order mark or no-break space. */
bool api_scan_odd_blank(api_scanner *scanner);

/* Passes blanks, and says whether the line has another word. */
static inline bool api_scan_more(api_scanner *scanner) {
    for (; scanner->at < scanner->end && *scanner->at != '\n';) {
        uint8_t c = (uint8_t)*scanner->at;
        if (c <= ' ')
            scanner->at++;
        else if ((c != '\\' && c < 0x80) || !api_scan_odd_blank(scanner))
            return true;
    }
    return false;
}

/* Whether a word may end before `at`. A comment or a continuation may follow a number directly. */
static inline bool api_scan_is_boundary(const api_scanner *scanner, const char *at) {
    return at == scanner->end || (uint8_t)*at <= ' ' || *at == '#' || *at == '\\' ||
           api_scan_is_no_break_space(scanner, at);
}

/* Empty at the end of the line. */
static inline api_bytes api_scan_word(api_scanner *scanner) {
    api_scan_more(scanner);
    const char *start = scanner->at;
    const char *at = start;
    while (at < scanner->end && (uint8_t)*at > ' ' && !api_scan_is_no_break_space(scanner, at))
        at++;
    scanner->at = at;
    return (api_bytes){start, (size_t)(at - start)};
}

/* The rest of the line, without blanks around it. */
api_bytes api_scan_rest(api_scanner *scanner);

/* Goes to the first word of the next line that has one; false at the end of the text. */
bool api_scan_next_line(api_scanner *scanner);
/* The same, but stays on this line if it has another word. */
static inline bool api_scan_any_more(api_scanner *scanner) {
    return api_scan_more(scanner) || api_scan_next_line(scanner);
}

/* Keeps what the comma of the number that comes next says about the file. */
void api_scan_note_comma(api_scanner *scanner, const char *comma, const char *number_end);

/* Takes the next word if it is a number. */
static inline bool api_scan_number(api_scanner *scanner, double *value) {
    if (!api_scan_more(scanner))
        return false;
    api_number number = api_number_read(scanner->at, scanner->end);
    if (!number.end || !api_scan_is_boundary(scanner, number.end))
        return false;
    if (number.comma)
        api_scan_note_comma(scanner, number.comma, number.end);
    scanner->at = number.end;
    *value = number.value;
    return true;
}

/* Takes a sign and digits from right here, whatever follows. With over 18 digits, its size is INT64_MAX. */
static inline bool api_scan_digits(api_scanner *scanner, int64_t *value) {
    const char *at = scanner->at;
    bool negative = at < scanner->end && *at == '-';
    at += negative || (at < scanner->end && *at == '+');
    const char *first = at;
    uint64_t size = 0;
    at = api_digits_read(at, scanner->end, &size);
    if (at == first)
        return false;
    if (at - first > 18)
        size = INT64_MAX;
    scanner->at = at;
    *value = negative ? -(int64_t)size : (int64_t)size;
    return true;
}

/* Compares with lower-case `name`, ignoring the word's case. */
static inline bool api_word_is(api_bytes word, const char *name) {
    if (word.size != strlen(name))
        return false;
    for (size_t i = 0; i < word.size; i++)
        if ((word.data[i] >= 'A' && word.data[i] <= 'Z' ? word.data[i] | 0x20 : word.data[i]) != name[i])
            return false;
    return true;
}

static inline api_bytes api_unquoted(api_bytes name) {
    bool quoted = name.size >= 2 && name.data[0] == '"' && name.data[name.size - 1] == '"';
    return quoted ? (api_bytes){name.data + 1, name.size - 2} : name;
}

/* The word's place in a list of lower-case names that ends in NULL, or -1. */
int api_word_among(api_bytes word, const char *const *names);

#endif
