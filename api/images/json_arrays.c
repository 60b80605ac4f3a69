/* Arrays as JSON text, written directly: a tree of jansson's would take tens of bytes for each number. */
#include <math.h>
#include <stdio.h>

#include "images/array.h"

enum { NUMBER_BYTES = 24, NUMBERS_A_PIECE = 16 << 10 };

static char *put_integer(char *at, int64_t value) {
    if (value < 0)
        *at++ = '-';
    char digits[NUMBER_BYTES], *end = digits + sizeof digits, *first = end;
    for (uint64_t rest = (uint64_t)(value < 0 ? -value : value); rest > 0 || first == end; rest /= 10)
        *--first = (char)('0' + rest % 10);
    return mempcpy(at, first, (size_t)(end - first));
}

static char *put_float(char *at, float value) {
    if (!isfinite(value))
        return stpcpy(at, "null");
    if (value == 0) /* most pixels are misses */
        return put_integer(at, 0);
    return at + snprintf(at, NUMBER_BYTES, "%.9g", value);
}

static char *put_number(char *at, const api_array *array, size_t index) {
    switch (array->type) {
    case API_ARRAY_UINT8:
        return put_integer(at, ((const uint8_t *)array->data)[index]);
    case API_ARRAY_UINT32:
        return put_integer(at, ((const uint32_t *)array->data)[index]);
    case API_ARRAY_INT32:
        return put_integer(at, ((const int32_t *)array->data)[index]);
    default:
        return put_float(at, ((const float *)array->data)[index]);
    }
}

static bool add_text(api_context *context, const char *text, api_pieces *out) {
    return text && api_pieces_add(context, out, text, strlen(text));
}

static bool add_numbers(api_context *context, const api_array *array, api_pieces *out) {
    size_t count = api_array_count(array);
    char *text = fr_alloc(&context->job, FR_MIN(count, NUMBERS_A_PIECE), NUMBER_BYTES + 1);
    bool done = text != NULL;
    for (size_t first = 0; done && first < count; first += NUMBERS_A_PIECE) {
        char *at = text;
        for (size_t i = first; i < FR_MIN(first + NUMBERS_A_PIECE, count); i++) {
            if (i > 0)
                *at++ = ',';
            at = put_number(at, array, i);
        }
        done = fr_job_check(&context->job) && api_pieces_add_copy(context, out, text, (size_t)(at - text));
    }
    fr_free(text);
    return done;
}

bool api_json_arrays_write(api_context *context, int width, int height, const api_array *arrays, size_t count,
                           api_pieces *out) {
    if (!add_text(context, api_printf(context, "{\"width\":%d,\"height\":%d", width, height), out))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!add_text(context, api_printf(context, ",\"%s\":[", arrays[i].name), out) ||
            !add_numbers(context, &arrays[i], out) || !add_text(context, "]", out))
            return false;
    return add_text(context, "}\n", out);
}
