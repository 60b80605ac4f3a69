#include "models/gltf/tokens.h"

#include <float.h>
#include <stdlib.h>
#include <strings.h>

static bool is_gap(char c) {
    return (unsigned char)c <= ' ' || c == ',' || c == ':';
}

static int nesting(char c) {
    return (c == '{' || c == '[') - (c == '}' || c == ']');
}

/* Takes a bracket, a string with its quotes or a bare word from the front. It is empty at the end. */
static api_bytes take_token(api_bytes *text) {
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
    *text = (api_bytes){at, (size_t)(end - at)};
    return (api_bytes){start, (size_t)(at - start)};
}

/* False, having no value to skip, at the end of the text or of a container. */
static bool skip_value(api_bytes *text) {
    int64_t depth = 0;
    do {
        api_bytes token = take_token(text);
        if (token.size == 0)
            return false;
        depth += nesting(token.data[0]);
    } while (depth > 0);
    return depth == 0;
}

static bool seek_member(api_bytes *text, api_bytes key) {
    for (api_bytes name; (name = take_token(text)).size >= 2 && name.data[0] == '"'; skip_value(text))
        if (name.size == key.size + 2 && memcmp(name.data + 1, key.data, key.size) == 0)
            return true;
    return false;
}

static bool seek_item(api_bytes *text, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (!skip_value(text))
            return false;
    return true;
}

const char *api_gltf_locate(api_bytes text, const char *pointer) {
    api_bytes value = take_token(&text);
    while (*pointer++ == '/') {
        api_bytes step = {pointer, strcspn(pointer, "/")};
        bool found = api_bytes_are(value, "{")
                         ? seek_member(&text, step)
                         : api_bytes_are(value, "[") && seek_item(&text, strtoul(step.data, NULL, 10));
        if (!found)
            break;
        value = take_token(&text);
        pointer += step.size;
    }
    return value.data;
}

static bool is_non_finite(api_bytes word) {
    if (word.size < 3 || word.data[0] == '"')
        return false;
    size_t at = word.data[0] == '-' && word.size > 3;
    if (strncasecmp(word.data + at, "nan", 3) == 0 || strncasecmp(word.data + at, "inf", 3) == 0)
        return true;
    while (at < word.size && word.data[at] != 'e' && word.data[at] != 'E')
        at++;
    at += 1 + (at + 1 < word.size && word.data[at + 1] == '+');
    int exponent = 0;
    for (; at < word.size && word.data[at] >= '0' && word.data[at] <= '9' && exponent <= DBL_MAX_10_EXP; at++)
        exponent = 10 * exponent + word.data[at] - '0';
    return exponent > DBL_MAX_10_EXP;
}

bool api_gltf_null_non_finite(fr_job *job, fr_arena *arena, api_bytes text, api_bytes *repaired) {
    char *start = fr_arena_alloc(arena, job, text.size + text.size / 3, 1); /* at worst, "null" for "NaN" */
    if (!start)
        return false;
    char *out = start;
    for (size_t step = 0; text.size > 0; step++) {
        if (!fr_job_check_at(job, step))
            return false;
        const char *gap = text.data;
        api_bytes token = take_token(&text);
        out = mempcpy(out, gap, (size_t)(token.data - gap));
        if (is_non_finite(token))
            token = api_bytes_of("null");
        out = mempcpy(out, token.data, token.size);
    }
    *repaired = (api_bytes){start, (size_t)(out - start)};
    return true;
}
