/* Reading a text format a word at a time. Nothing but io_scan_next_line passes the end of a line. */
#ifndef IO_MODELS_SCANNER_H
#define IO_MODELS_SCANNER_H

#include "io/text/number.h"

typedef struct io_scanner {
    io_context *context;
    const char *format; /* for messages */
    io_bytes text;
    const char *at, *end;
    size_t steps;
    const char *doubtful_comma; /* the first number, such as 1,250, whose comma might separate thousands */
    bool decimal_comma;         /* another number's cannot */
    bool continued_lines;       /* a backslash joins its line to the next */
} io_scanner;

/* Decodes the file, into the arena if need be. */
bool io_scan_begin(io_scanner *scanner, io_context *context, fr_arena *arena, const char *format,
                   io_bytes file);
/* For text that needs no decoding. Without a context, it must not be asked to fail or check. */
io_scanner io_scanner_of(io_bytes text);
/* Fails if the file left the meaning of its commas open. */
bool io_scan_finish(io_scanner *scanner);

/* Fails as IO_UNREADABLE at the current line, with the format's name before the message. */
#define io_scan_fail(...) (io_scan_set_error(__VA_ARGS__), fr_failed())
void io_scan_set_error(io_scanner *scanner, const char *format, ...) FR_PRINTF(2, 3);
/* Fails with the reason why the next word is not `what`, such as "a coordinate". */
#define io_scan_expected(...) (io_scan_set_expected(__VA_ARGS__), fr_failed())
void io_scan_set_expected(io_scanner *scanner, const char *what);

/* The deadline, for the body of a loop. */
static inline bool io_scan_check(io_scanner *scanner) {
    return fr_job_check_at(&scanner->context->job, ++scanner->steps);
}

static inline bool io_scan_is_no_break_space(const io_scanner *scanner, const char *at) {
    return at[0] == '\xC2' && scanner->end - at > 1 && at[1] == '\xA0';
}

/* Passes one continuation, stray byte-order mark or no-break space. */
bool io_scan_odd_blank(io_scanner *scanner);

/* Passes blanks, and says whether the line has another word. */
static inline bool io_scan_more(io_scanner *scanner) {
    for (; scanner->at < scanner->end && *scanner->at != '\n';) {
        uint8_t c = (uint8_t)*scanner->at;
        if (c <= ' ')
            scanner->at++;
        else if ((c != '\\' && c < 0x80) || !io_scan_odd_blank(scanner))
            return true;
    }
    return false;
}

/* Whether a word may end before `at`. A comment or a continuation may follow a number directly. */
static inline bool io_scan_is_boundary(const io_scanner *scanner, const char *at) {
    return at == scanner->end || (uint8_t)*at <= ' ' || *at == '#' || *at == '\\' ||
           io_scan_is_no_break_space(scanner, at);
}

/* Empty at the end of the line. */
static inline io_bytes io_scan_word(io_scanner *scanner) {
    io_scan_more(scanner);
    const char *start = scanner->at;
    const char *at = start;
    while (at < scanner->end && (uint8_t)*at > ' ' && !io_scan_is_no_break_space(scanner, at))
        at++;
    scanner->at = at;
    return (io_bytes){start, (size_t)(at - start)};
}

/* The rest of the line, without blanks around it. */
io_bytes io_scan_rest(io_scanner *scanner);

/* Goes to the first word of the next line that has one; false at the end of the text. */
bool io_scan_next_line(io_scanner *scanner);
/* The same, but stays on this line if it has another word. */
static inline bool io_scan_any_more(io_scanner *scanner) {
    return io_scan_more(scanner) || io_scan_next_line(scanner);
}

/* Keeps what the comma of the number that comes next says about the file. */
void io_scan_note_comma(io_scanner *scanner, const char *comma, const char *number_end);

/* Takes the next word if it is a number. */
static inline bool io_scan_number(io_scanner *scanner, double *value) {
    if (!io_scan_more(scanner))
        return false;
    io_number number = io_number_read(scanner->at, scanner->end);
    if (!number.end || !io_scan_is_boundary(scanner, number.end))
        return false;
    if (number.comma)
        io_scan_note_comma(scanner, number.comma, number.end);
    scanner->at = number.end;
    *value = number.value;
    return true;
}

/* Takes a sign and digits from right here, whatever follows. With over 18 digits, its size is INT64_MAX. */
static inline bool io_scan_digits(io_scanner *scanner, int64_t *value) {
    const char *at = scanner->at;
    bool negative = at < scanner->end && *at == '-';
    at += negative || (at < scanner->end && *at == '+');
    const char *first = at;
    uint64_t size = 0;
    at = io_digits_read(at, scanner->end, &size);
    if (at == first)
        return false;
    if (at - first > 18)
        size = INT64_MAX;
    scanner->at = at;
    *value = negative ? -(int64_t)size : (int64_t)size;
    return true;
}

/* Compares with lower-case `name`, ignoring the word's case. */
static inline bool io_word_is(io_bytes word, const char *name) {
    if (word.size != strlen(name))
        return false;
    for (size_t i = 0; i < word.size; i++)
        if ((word.data[i] >= 'A' && word.data[i] <= 'Z' ? word.data[i] | 0x20 : word.data[i]) != name[i])
            return false;
    return true;
}

static inline io_bytes io_unquoted(io_bytes name) {
    bool quoted = name.size >= 2 && name.data[0] == '"' && name.data[name.size - 1] == '"';
    return quoted ? (io_bytes){name.data + 1, name.size - 2} : name;
}

/* The word's place in a list of lower-case names that ends in NULL, or -1. */
int io_word_among(io_bytes word, const char *const *names);

#endif
