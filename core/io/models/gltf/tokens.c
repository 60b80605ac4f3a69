#include "io/models/gltf/tokens.h"

#include <ctype.h>
#include <float.h>
#include <jansson.h>
#include <stdlib.h>

static bool is_gap(char c) {
    return (unsigned char)c <= ' ' || c == ',' || c == ':';
}

static int nesting(char c) {
    return (c == '{' || c == '[') - (c == '}' || c == ']');
}

/* Takes a bracket, a string with its quotes or a bare word from the front. It is empty at the end. */
static io_bytes take_token(io_bytes *text) {
    const char *end = text->data + text->size;
    const char *start = text->data;
    while (start < end && is_gap(*start))
        start++;
    const char *at = start + (start < end);
    if (start < end && *start == '"') {
        while (at < end && *at++ != '"')
            at += at[-1] == '\\' && at < end;
    } else if (start < end && !nesting(*start)) {
        while (at < end && !is_gap(*at) && !nesting(*at))
            at++;
    }
    *text = (io_bytes){at, (size_t)(end - at)};
    return (io_bytes){start, (size_t)(at - start)};
}

/* False, having no value to skip, at the end of the text or of a container. */
static bool skip_value(io_bytes *text) {
    int64_t depth = 0;
    do {
        io_bytes token = take_token(text);
        if (token.size == 0)
            return false;
        depth += nesting(token.data[0]);
    } while (depth > 0);
    return depth == 0;
}

static bool seek_member(io_bytes *text, io_bytes key) {
    for (io_bytes name; (name = take_token(text)).size >= 2 && name.data[0] == '"'; skip_value(text))
        if (name.size == key.size + 2 && memcmp(name.data + 1, key.data, key.size) == 0)
            return true;
    return false;
}

static bool seek_item(io_bytes *text, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (!skip_value(text))
            return false;
    return true;
}

const char *io_gltf_locate(io_bytes text, const char *pointer) {
    io_bytes value = take_token(&text);
    while (*pointer++ == '/') {
        io_bytes step = {pointer, strcspn(pointer, "/")};
        bool found = io_bytes_are(value, "{")
                         ? seek_member(&text, step)
                         : io_bytes_are(value, "[") && seek_item(&text, strtoul(step.data, NULL, 10));
        if (!found)
            break;
        value = take_token(&text);
        pointer += step.size;
    }
    return value.data;
}

static bool is_non_finite(io_bytes word) {
    size_t sign = io_bytes_start_with(word, "-");
    word = (io_bytes){word.data + sign, word.size - sign};
    return io_bytes_start_in_any_case(word, "nan") || io_bytes_start_in_any_case(word, "inf");
}

/* A number that JSON allows and a double cannot hold. */
static bool overflows(io_bytes word) {
    enum { LONGEST_NUMBER = 4096 };
    if (word.size == 0 || !(word.data[0] == '-' || isdigit((unsigned char)word.data[0])))
        return false;
    if (word.size > LONGEST_NUMBER)
        return true;
    if (word.size <= DBL_MAX_10_EXP && !memchr(word.data, 'e', word.size) && !memchr(word.data, 'E', word.size))
        return false;
    json_error_t error;
    json_t *number = json_loadb(word.data, word.size, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, &error);
    bool overflow = !number && json_error_code(&error) == json_error_numeric_overflow;
    json_decref(number);
    return overflow;
}

enum { ESCAPE_SIZE = 6 };

/* The UTF-16 unit of a \uXXXX at `at`, or -1. */
static long escaped_unit(const char *at, const char *end) {
    if (end - at < ESCAPE_SIZE || at[0] != '\\' || at[1] != 'u')
        return -1;
    const char digits[] = {at[2], at[3], at[4], at[5], '\0'};
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static void replace_escapes(char *at, const char *end) {
    static const char replacement[ESCAPE_SIZE] = {'\\', 'u', 'F', 'F', 'F', 'D'};
    while ((at = memchr(at, '\\', (size_t)(end - at))) && end - at >= ESCAPE_SIZE) {
        long unit = escaped_unit(at, end);
        bool paired = (unit & ~0x3FF) == 0xD800 && (escaped_unit(at + ESCAPE_SIZE, end) & ~0x3FF) == 0xDC00;
        if (!paired && (unit == 0 || (unit & ~0x7FF) == 0xD800))
            memcpy(at, replacement, sizeof replacement);
        at += paired ? 2 * ESCAPE_SIZE : 2;
    }
}

bool io_gltf_repair(io_context *context, fr_arena *arena, io_bytes text, io_bytes *repaired) {
    char *start = fr_arena_alloc(arena, &context->job, text.size + text.size / 3, 1); /* "null" for "NaN" */
    if (!start)
        return false;
    char *out = start;
    const char *extras_end = text.data;
    bool lost_numbers = false;
    for (size_t step = 0; text.size > 0; step++) {
        if (!fr_job_check_at(&context->job, step))
            return false;
        const char *gap = text.data;
        io_bytes token = take_token(&text);
        out = mempcpy(out, gap, (size_t)(token.data - gap));
        if (token.data >= extras_end && io_bytes_are(token, "\"extras\"")) {
            io_bytes rest = text;
            skip_value(&rest);
            extras_end = rest.data;
        }
        if (is_non_finite(token) || overflows(token)) {
            lost_numbers |= token.data >= extras_end || is_non_finite(token);
            token = io_bytes_of("null");
        }
        out = mempcpy(out, token.data, token.size);
        replace_escapes(out - token.size, out);
    }
    if (lost_numbers)
        io_warn(context, "glTF: ignored numbers in the JSON that are not finite");
    *repaired = (io_bytes){start, (size_t)(out - start)};
    return true;
}
