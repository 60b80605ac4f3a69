#include "io/json/extract.h"

#include <math.h>
#include <stdio.h>

#include "io/text/number.h"

/* An array's place is taken by an object with its index under this key, which is not a character. A request
 * that writes the same gets no more than one of its own arrays. */
#define MARK "\xef\xbf\xbf"

/* A shorter list of cameras or poses gains too little to be treated apart. */
enum { LEAST_FRAMES = 256, DEEPEST_CAMERA = 16, MATRIX = 16 };

typedef struct io_extracted {
    io_bytes text;
    const io_bytes *cameras; /* the text of each item of `frames`, or NULL */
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

/* Rows of 4, of which the last may be left out. They become 16 numbers each. */
static bool take_matrices(scanner *s) {
    static const double last_row[] = {0, 0, 0, 1};
    do {
        size_t start = count_of(s);
        if (!take_next(s, '['))
            return false;
        do {
            size_t row = count_of(s);
            if (!take_next(s, '[') || !take_numbers(s) || !take_next(s, ']') || count_of(s) != row + 4)
                return false;
        } while (take_next(s, ','));
        if (count_of(s) == start + MATRIX - 4)
            s->failed = !fr_buffer_append(&s->numbers, s->job, last_row, sizeof last_row);
        if (count_of(s) != start + MATRIX || !take_next(s, ']'))
            return false;
    } while (take_next(s, ','));
    return take_next(s, ']') && count_of(s) >= (size_t)LEAST_FRAMES * MATRIX;
}

/* Only its brackets and quotes are checked. */
static bool pass_object(scanner *s) {
    if (!take(s, '{'))
        return false;
    int depth = 1;
    for (bool quoted = false; s->at < s->end && depth > 0 && depth <= DEEPEST_CAMERA; s->at++) {
        if (quoted && *s->at == '\\' && s->at + 1 < s->end)
            s->at++;
        else if (*s->at == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (*s->at == '{' || *s->at == '[') - (*s->at == '}' || *s->at == ']');
    }
    return depth == 0;
}

static bool take_objects(scanner *s, fr_buffer *texts) {
    size_t count = 0;
    do {
        skip_space(s);
        const char *start = s->at;
        if (!pass_object(s))
            return false;
        io_bytes text = {start, (size_t)(s->at - start)};
        s->failed = !fr_job_check_at(s->job, ++count) || !fr_buffer_append(texts, s->job, &text, sizeof text);
    } while (!s->failed && take_next(s, ','));
    return !s->failed && take_next(s, ']') && count >= LEAST_FRAMES;
}

/* Leaves the array that the trail has entered out of the remainder, which the caller gives its stand-in. */
static bool cut_out(io_extractor *extractor, io_trail *trail, const scanner *passed) {
    const char *opening = trail->rest.data - 1;
    const char *start = extractor->copied;
    extractor->copied = passed->at;
    trail->rest = (io_bytes){passed->at, (size_t)(passed->end - passed->at)};
    trail->depth--;
    return fr_buffer_append(&extractor->remainder, passed->job, start, (size_t)(opening - start));
}

/* A list of as many zeros stands in. */
static bool extract_cameras(io_extractor *extractor, io_trail *trail, scanner *s) {
    fr_buffer texts = {0};
    if (!take_objects(s, &texts)) {
        fr_free(texts.data);
        return !s->failed;
    }
    extractor->cameras = texts.data;
    bool ok = io_adopt(extractor->context, texts.data) && cut_out(extractor, trail, s);
    for (size_t i = 0; ok && i < texts.size / sizeof(io_bytes); i++)
        ok = fr_buffer_append(&extractor->remainder, s->job, i ? ",0" : "[0", 2);
    return ok && fr_buffer_append(&extractor->remainder, s->job, "]", 1);
}

static bool is_in_list(const io_trail *trail, const char *key, int depth) {
    return trail->depth == depth && !trail->levels[depth].is_object && trail->levels[depth - 1].is_object &&
           io_bytes_are(trail->levels[1].key, key);
}

bool io_extract_array(io_extractor *extractor, io_trail *trail) {
    fr_job *job = &extractor->context->job;
    scanner s = {.job = job, .at = trail->rest.data, .end = trail->rest.data + trail->rest.size};
    if (is_in_list(trail, "frames", 2))
        return extract_cameras(extractor, trail, &s);
    size_t columns = 0;
    if (!(is_in_list(trail, "poses", 3) ? take_matrices(&s)
                                        : is_in_mesh_array(trail) && take_array(&s, &columns))) {
        fr_free(s.numbers.data);
        return !s.failed;
    }
    char mark[48];
    size_t size = (size_t)snprintf(mark, sizeof mark, "{\"" MARK "\":%zu}",
                                   extractor->arrays.size / sizeof(io_extracted_array));
    io_extracted_array array = {s.numbers.data, count_of(&s), columns};
    return io_adopt(extractor->context, s.numbers.data) &&
           fr_buffer_append(&extractor->arrays, job, &array, sizeof array) && cut_out(extractor, trail, &s) &&
           fr_buffer_append(&extractor->remainder, job, mark, size);
}

bool io_extract_finish(io_extractor *extractor, io_bytes text, io_field *root) {
    io_extracted *extracted = io_alloc(extractor->context, 1, sizeof *extracted + extractor->arrays.size);
    if (!extracted)
        return false;
    extracted->count = extractor->arrays.size / sizeof(io_extracted_array);
    extracted->text = text;
    extracted->cameras = extractor->cameras;
    if (extracted->count)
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

bool io_find_postponed(io_field item, io_bytes *own_text, io_bytes *whole_text) {
    if (!item.extracted || !item.extracted->cameras)
        return false;
    *own_text = item.extracted->cameras[item.index];
    *whole_text = item.extracted->text;
    return true;
}
