#include "io/json/extract.h"

#include <math.h>
#include <stdio.h>

#include "io/text/number.h"

/* An array's place is taken by an object with its index under this key, which is not a character. A request
 * that writes the same gets no more than one of its own arrays. */
#define MARK "\xef\xbf\xbf"

typedef struct io_extracted {
    size_t count;
    io_extracted_array arrays[];
} io_extracted;

typedef struct scanner {
    fr_job *job;
    const char *at, *end;
    fr_buffer numbers;
    bool failed; /* for a lack of time or memory */
} scanner;

static void skip_space(scanner *s) {
    while (s->at < s->end && (*s->at == ' ' || *s->at == '\n' || *s->at == '\r' || *s->at == '\t'))
        s->at++;
}

static bool take(scanner *s, char wanted) {
    bool found = s->at < s->end && *s->at == wanted;
    s->at += found;
    return found;
}

static bool take_next(scanner *s, char wanted) {
    skip_space(s);
    return take(s, wanted);
}

static bool take_digits(scanner *s) {
    const char *start = s->at;
    while (s->at < s->end && io_is_digit(*s->at))
        s->at++;
    return s->at > start;
}

/* RFC 8259, section 6. */
static bool pass_number(scanner *s) {
    take(s, '-');
    if ((!take(s, '0') && !take_digits(s)) || (take(s, '.') && !take_digits(s)))
        return false;
    if (!take(s, 'e') && !take(s, 'E'))
        return true;
    if (!take(s, '+'))
        take(s, '-');
    return take_digits(s);
}

static size_t count_of(const scanner *s) {
    return s->numbers.size / sizeof(double);
}

/* One or more, with commas between. */
static bool take_numbers(scanner *s) {
    do {
        skip_space(s);
        const char *start = s->at;
        if (!pass_number(s))
            return false;
        double *number = fr_buffer_extend(&s->numbers, s->job, sizeof *number);
        s->failed = !number || !fr_job_check_at(s->job, count_of(s));
        if (s->failed || !isfinite(*number = io_number_read(start, s->at).value))
            return false;
    } while (take_next(s, ','));
    return true;
}

/* From after the opening bracket to after the closing one. */
static bool take_array(scanner *s, size_t *columns) {
    if (!take_next(s, '['))
        return take_numbers(s) && take_next(s, ']');
    for (size_t rows = 1; take_numbers(s) && take_next(s, ']'); rows++) {
        if (rows == 1)
            *columns = count_of(s);
        if (count_of(s) != rows * *columns)
            return false;
        if (!take_next(s, ','))
            return take_next(s, ']');
        if (!take_next(s, '['))
            return false;
    }
    return false;
}

/* Rows at the very limit of the depth are left to the trail, which counts them. */
static bool is_in_mesh_array(const io_trail *trail) {
    static const char *const bulk[] = {"positions", "triangles", "lines", "points", "normals", "colors", "uvs"};
    const io_level *array = &trail->levels[trail->depth];
    if (trail->depth < 4 || trail->depth == IO_MAX_JSON_DEPTH || array->is_object ||
        !(io_bytes_are(array[-2].key, "mesh") || io_bytes_are(array[-3].key, "meshes")))
        return false;
    for (size_t i = 0; i < FR_COUNT(bulk); i++)
        if (io_bytes_are(array[-1].key, bulk[i]))
            return true;
    return false;
}

bool io_extract_array(io_extractor *extractor, io_trail *trail) {
    if (!is_in_mesh_array(trail))
        return true;
    fr_job *job = &extractor->context->job;
    const char *opening = trail->rest.data - 1;
    scanner s = {.job = job, .at = trail->rest.data, .end = trail->rest.data + trail->rest.size};
    size_t columns = 0;
    if (!take_array(&s, &columns)) {
        fr_free(s.numbers.data);
        return !s.failed;
    }
    char mark[48];
    size_t size = (size_t)snprintf(mark, sizeof mark, "{\"" MARK "\":%zu}",
                                   extractor->arrays.size / sizeof(io_extracted_array));
    io_extracted_array array = {s.numbers.data, count_of(&s), columns};
    bool ok = io_adopt(extractor->context, s.numbers.data) &&
              fr_buffer_append(&extractor->arrays, job, &array, sizeof array) &&
              fr_buffer_append(&extractor->remainder, job, extractor->copied,
                               (size_t)(opening - extractor->copied)) &&
              fr_buffer_append(&extractor->remainder, job, mark, size);
    extractor->copied = s.at;
    trail->rest = (io_bytes){s.at, (size_t)(s.end - s.at)};
    trail->depth--;
    return ok;
}

bool io_extract_finish(io_extractor *extractor, io_bytes text, io_field *root) {
    io_extracted *extracted = io_alloc(extractor->context, 1, sizeof *extracted + extractor->arrays.size);
    if (!extracted)
        return false;
    extracted->count = extractor->arrays.size / sizeof(io_extracted_array);
    memcpy(extracted->arrays, extractor->arrays.data, extractor->arrays.size);
    root->extracted = extracted;
    return fr_buffer_append(&extractor->remainder, &extractor->context->job, extractor->copied,
                            (size_t)(text.data + text.size - extractor->copied));
}

const io_extracted_array *io_find_extracted(io_field field) {
    const json_t *index = field.extracted ? json_object_get(field.json, MARK) : NULL;
    bool known = json_is_integer(index) && (uint64_t)json_integer_value(index) < field.extracted->count;
    return known ? &field.extracted->arrays[json_integer_value(index)] : NULL;
}
