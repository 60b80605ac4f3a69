/* Geomview's Object File Format: counts, vertices, and faces that may each have a colour. */
#include <inttypes.h>
#include <math.h>

#include "io/models/formats.h"
#include "io/models/mesh_builder.h"
#include "io/models/runs.h"

enum { MOST_EXTRAS = 4 + 2, COMMENTS_TO_RECOGNISE = 256 };

/* What the letters before "OFF" promise. */
typedef struct variant {
    bool uvs, normals, weights, dimension;
} variant;

typedef struct off {
    io_scanner scanner;
    io_mesh_builder *builder;
    io_builder_part *part;
    variant has;
    uint64_t vertices, faces;
} off;

static bool take_letters(io_scanner *scanner, const char *letters, bool any_case) {
    io_bytes rest = {scanner->at, (size_t)(scanner->end - scanner->at)};
    bool found = any_case ? io_bytes_start_in_any_case(rest, letters) : io_bytes_start_with(rest, letters);
    scanner->at += found ? strlen(letters) : 0;
    return found;
}

/* [ST][C][N][4][n]OFF. The files of ModelNet have their counts right after it. */
static bool take_keyword(io_scanner *scanner, variant *has) {
    const char *start = scanner->at;
    has->uvs = take_letters(scanner, "ST", true);
    take_letters(scanner, "C", true); /* a line's length shows whether it has a colour */
    has->normals = take_letters(scanner, "N", false);
    take_letters(scanner, "C", true);
    has->weights = take_letters(scanner, "4", false);
    has->dimension = take_letters(scanner, "n", false);
    if (take_letters(scanner, "OFF", true) &&
        (io_scan_is_boundary(scanner, scanner->at) || io_is_digit(*scanner->at)))
        return true;
    scanner->at = start;
    *has = (variant){0};
    return false;
}

/* Goes to the next word that is not a comment, on any line. */
static bool next_word(io_scanner *scanner) {
    bool more = io_scan_any_more(scanner);
    while (more && *scanner->at == '#')
        more = io_scan_next_line(scanner);
    return more;
}

static bool recognise(io_bytes content, io_bytes text) {
    (void)content;
    io_scanner scanner = io_scanner_of((io_bytes){text.data, FR_MIN(text.size, 80 * COMMENTS_TO_RECOGNISE)});
    variant has;
    if (!next_word(&scanner) || !take_keyword(&scanner, &has))
        return false;
    return !next_word(&scanner) || io_is_digit(*scanner.at) || io_word_is(io_scan_word(&scanner), "binary");
}

static bool read_whole(off *o, const char *what, uint64_t *value) {
    io_scanner *scanner = &o->scanner;
    next_word(scanner);
    const char *start = scanner->at;
    int64_t number;
    if (!io_scan_digits(scanner, &number) || !io_scan_is_boundary(scanner, scanner->at) || number < 0) {
        scanner->at = start;
        return io_scan_expected(scanner, what);
    }
    *value = (uint64_t)number;
    return true;
}

static bool read_header(off *o) {
    io_scanner *scanner = &o->scanner;
    io_context *context = scanner->context;
    next_word(scanner);
    take_keyword(scanner, &o->has);
    if (next_word(scanner) && take_letters(scanner, "BINARY", true))
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "OFF: the binary form is not supported; save it as text");
    uint64_t dimension = 3;
    if (o->has.dimension && !read_whole(o, "a dimension", &dimension))
        return false;
    if (dimension != 3)
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "OFF: the model has %" PRIu64 " dimensions, and only 3 can be drawn", dimension);
    if (!read_whole(o, "a count of vertices", &o->vertices) || !read_whole(o, "a count of faces", &o->faces))
        return false;
    uint64_t edges; /* which nothing uses, and some programs leave out */
    if (io_scan_more(scanner) && *scanner->at != '#' && !read_whole(o, "a count of edges", &edges))
        return false;
    if (o->vertices + o->faces > (uint64_t)(scanner->end - scanner->at) / 2) {
        scanner->at = scanner->end;
        return io_scan_expected(scanner, "the rest of its vertices and faces");
    }
    uint64_t least = o->faces ? o->faces : o->vertices;
    return least <= context->limits.max_triangles || io_count(context, least);
}

static bool read_numbers(off *o, const char *what, double *numbers, int count) {
    for (int i = 0; i < count; i++)
        if (!next_word(&o->scanner) || !io_scan_number(&o->scanner, &numbers[i]))
            return io_scan_expected(&o->scanner, what);
    return true;
}

/* What is left of the line. */
static int read_extras(off *o, double numbers[MOST_EXTRAS]) {
    int count = 0;
    while (count < MOST_EXTRAS && io_scan_number(&o->scanner, &numbers[count]))
        count++;
    io_scan_rest(&o->scanner);
    return count;
}

/* With fewer than three numbers, it is missing. */
static bool add_color(off *o, const double *numbers, int count) {
    fr_color *color = io_builder_add_row(o->builder, IO_COLOR);
    if (color)
        *color = count < 3 ? (fr_color){NAN, NAN, NAN, NAN}
                           : (fr_color){(float)numbers[0], (float)numbers[1], (float)numbers[2],
                                        count > 3 ? (float)numbers[3] : NAN};
    return color != NULL;
}

static bool read_vertex(off *o) {
    io_mesh_builder *builder = o->builder;
    double numbers[MOST_EXTRAS] = {[3] = 1};
    double *position = io_builder_add_row(builder, IO_POSITION);
    if (!position || !read_numbers(o, "a coordinate", numbers, 3 + o->has.weights))
        return false;
    for (int axis = 0; axis < 3; axis++)
        position[axis] = numbers[axis] / numbers[3];
    float *normal = o->has.normals ? io_builder_add_row(builder, IO_NORMAL) : NULL;
    if (o->has.normals && (!normal || !read_numbers(o, "a normal", numbers, 3)))
        return false;
    for (int axis = 0; normal && axis < 3; axis++)
        normal[axis] = (float)numbers[axis];
    int channels = read_extras(o, numbers) - 2 * o->has.uvs;
    if (io_builder_rows(builder, IO_POSITION) == 1)
        builder->by_position[IO_COLOR] = channels >= 3;
    return !builder->by_position[IO_COLOR] || add_color(o, numbers, channels);
}

static bool read_face(off *o) {
    uint64_t count, index;
    if (!read_whole(o, "a count of corners", &count))
        return false;
    for (uint64_t i = 0; i < count; i++) {
        io_corner *corner = io_builder_add_corners(o->builder, 1);
        if (!corner || !io_scan_check(&o->scanner) || !read_whole(o, "a vertex index", &index))
            return false;
        if (index >= o->vertices)
            return io_scan_fail(&o->scanner,
                                "the vertex index %" PRIu64 " is out of range: the file has %" PRIu64
                                " vertices, counted from 0; export it again",
                                index, o->vertices);
        *corner = io_corner_at((uint32_t)index);
    }
    double numbers[MOST_EXTRAS];
    int channels = read_extras(o, numbers); /* one alone is an index into the viewer's own palette */
    io_corner *corners = o->builder->corners.data;
    for (uint64_t i = 0; channels >= 3 && i < count; i++)
        corners[i].rows[IO_COLOR] = (uint32_t)io_builder_rows(o->builder, IO_COLOR);
    io_builder_kind kind = count == 1 ? IO_BUILDER_POINTS : count == 2 ? IO_BUILDER_LINES : IO_BUILDER_FACES;
    return (channels < 3 || add_color(o, numbers, channels)) &&
           io_builder_add_primitive(o->builder, o->part, kind);
}

static bool take_triangles(void *user, const void *rows, size_t count) {
    const off *o = user;
    return io_builder_add_triangles(o->builder, o->part, IO_BUILDER_FACES, rows, count);
}

static bool read_body(off *o) {
    io_scanner *scanner = &o->scanner;
    for (uint64_t left = o->vertices; left > 0;) {
        left--;
        if (!io_scan_check(scanner) || !read_vertex(o))
            return false;
        bool plain = !o->has.normals && !o->has.weights && !o->builder->by_position[IO_COLOR];
        if (plain &&
            !io_scan_run(scanner,
                         &(io_run){.columns = 3, .take = io_builder_take_positions, .user = o->builder}, &left))
            return false;
    }
    for (uint64_t left = o->faces; left > 0;) {
        left--;
        if (!io_scan_check(scanner) || !read_face(o) ||
            !io_scan_run(scanner, &(io_run){'3', 0, 0, o->vertices, take_triangles, o}, &left))
            return false;
    }
    return io_scan_finish(scanner);
}

static bool read_off(io_reader *reader) {
    off o = {.builder = io_builder_create(reader)};
    if (!o.builder || !(o.part = io_builder_add_part(o.builder)) ||
        !io_scan_begin(&o.scanner, reader->context, &reader->scratch, "OFF", reader->file.content) ||
        !read_header(&o) || !read_body(&o) || !io_builder_decode_colors(o.builder, 0))
        return false;
    o.builder->by_position[IO_NORMAL] = o.has.normals;
    return o.faces ? io_builder_build(o.builder, &reader->instances)
                   : io_builder_build_cloud(o.builder, o.part);
}

const io_model_format io_off_format = {.name = "off", .recognise = recognise, .read = read_off};
