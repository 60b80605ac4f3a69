/* Wavefront OBJ: polygons, lines and points. */
#include <math.h>

#include "io/models/formats.h"
#include "io/models/obj_groups.h"
#include "io/models/obj_materials.h"
#include "io/models/runs.h"

/* A row that cannot exist, and yet is not IO_BUILDER_NONE. */
#define NO_SUCH_ROW (IO_BUILDER_NONE - 1)

enum { STATEMENTS_TO_RECOGNISE = 64 };

typedef struct obj {
    io_reader *reader;
    io_scanner scanner;
    io_mesh_builder *builder;
    io_builder_part *part;
    io_builder_kind face_kind;
    io_obj_groups groups;
    io_obj_materials materials;
    int64_t highest_position; /* a face may come before its vertices */
    const char *highest_at;
    bool has_primitives, has_curves;
} obj;

static bool recognise(io_bytes content, io_bytes text) {
    (void)content;
    static const char *const telling[] = {"v", "vn", "vt", "f", "mtllib", "usemtl", NULL};
    static const char *const others[] = {"o", "g", "s", "l", "p", "vp", NULL};
    io_scanner scanner = io_scanner_of(text);
    bool told = false;
    bool foreign = false;
    bool more = io_scan_any_more(&scanner);
    for (int seen = 0; more && seen < STATEMENTS_TO_RECOGNISE; more = io_scan_next_line(&scanner)) {
        if (*scanner.at == '#')
            continue;
        seen++;
        io_bytes keyword = io_scan_word(&scanner);
        double x;
        if (io_word_is(keyword, "v") && io_scan_number(&scanner, &x) && io_scan_number(&scanner, &x) &&
            io_scan_number(&scanner, &x))
            return true;
        told |= io_word_among(keyword, telling) >= 0;
        foreign |= io_word_among(keyword, telling) < 0 && io_word_among(keyword, others) < 0;
    }
    return !foreign && (told || more);
}

static bool has_more(io_scanner *scanner) {
    return io_scan_more(scanner) && *scanner->at != '#';
}

/* Gives the positions that have no colour yet a missing one. */
static bool pad_colors(io_mesh_builder *builder, size_t count) {
    while (io_builder_rows(builder, IO_COLOR) < count) {
        fr_color *color = io_builder_add_row(builder, IO_COLOR);
        if (!color)
            return false;
        *color = (fr_color){NAN, NAN, NAN, NAN};
    }
    return true;
}

/* After x, y and z comes a weight for curves, or a colour with or without alpha. */
static bool read_vertex_color(obj *o) {
    double numbers[4] = {NAN, NAN, NAN, 0};
    int count = 0;
    while (count < 4 && io_scan_number(&o->scanner, &numbers[count]))
        count++;
    if (count < 2)
        return true;
    size_t positions = io_builder_rows(o->builder, IO_POSITION);
    if (!pad_colors(o->builder, positions))
        return false;
    fr_color *colors = o->builder->pools[IO_COLOR].data;
    colors[positions - 1] = (fr_color){(float)numbers[0], (float)numbers[1], (float)numbers[2], 0};
    return true;
}

/* After a plain vertex, it also takes those that follow. */
static bool read_vertex(obj *o) {
    double *position = io_builder_add_row(o->builder, IO_POSITION);
    if (!position)
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (!io_scan_number(&o->scanner, &position[axis])) {
            if (o->scanner.decimal_comma && !io_scan_more(&o->scanner))
                return io_scan_fail(&o->scanner,
                                    "a vertex has only %d coordinates if each comma is a decimal "
                                    "comma; put spaces between numbers",
                                    axis);
            return io_scan_expected(&o->scanner, "a coordinate");
        }
    if (has_more(&o->scanner))
        return read_vertex_color(o);
    return io_scan_run(&o->scanner, &(io_run){'v', 3, .take = io_builder_take_positions, .user = o->builder},
                       &(uint64_t){UINT64_MAX});
}

static double number_or(io_scanner *scanner, double otherwise) {
    double value;
    return io_scan_number(scanner, &value) ? value : otherwise;
}

static bool read_uv(obj *o) {
    double u = number_or(&o->scanner, NAN);
    return io_builder_add_uv(o->builder, u, has_more(&o->scanner) ? number_or(&o->scanner, NAN) : 0);
}

static bool read_normal(obj *o) {
    float *normal = io_builder_add_row(o->builder, IO_NORMAL);
    for (int axis = 0; normal && axis < 3; axis++)
        normal[axis] = (float)number_or(&o->scanner, NAN);
    return normal != NULL;
}

/* Indices count from 1, or back from the latest row. */
static uint32_t row_of(const obj *o, int attribute, int64_t index) {
    int64_t row = index < 0 ? index + (int64_t)io_builder_rows(o->builder, attribute) : index - 1;
    return row >= 0 && row < NO_SUCH_ROW ? (uint32_t)row : NO_SUCH_ROW;
}

/* v, v/vt, v//vn or v/vt/vn */
static bool read_corner(obj *o) {
    io_scanner *scanner = &o->scanner;
    const char *start = scanner->at;
    int64_t position = 0;
    bool numeric = io_scan_digits(scanner, &position);
    io_corner *corner = io_builder_add_corners(o->builder, 1);
    if (!corner)
        return false;
    *corner = io_corner_at(row_of(o, IO_POSITION, position));
    for (int attribute = IO_UV; attribute <= IO_NORMAL && scanner->at < scanner->end && *scanner->at == '/';
         attribute++) {
        int64_t index;
        scanner->at++;
        if (io_scan_digits(scanner, &index) && index != 0)
            corner->rows[attribute] = row_of(o, attribute, index);
    }
    if (!numeric || !io_scan_is_boundary(scanner, scanner->at)) {
        scanner->at = start;
        return io_scan_expected(scanner, "a vertex index");
    }
    if (position <= 0 && corner->rows[IO_POSITION] == NO_SUCH_ROW)
        return io_scan_fail(
            scanner,
            "the vertex index %lld is out of range: indices count from 1, or back from -1 through "
            "the %zu vertices so far",
            (long long)position, io_builder_rows(o->builder, IO_POSITION));
    if (position > o->highest_position) {
        o->highest_position = position;
        o->highest_at = start;
    }
    return true;
}

static bool read_primitive(obj *o, io_builder_kind kind, size_t fewest) {
    o->has_primitives = true;
    if (!io_obj_settle_group(&o->groups, o->builder))
        return false;
    /* A face that is past the limit by itself is refused without reading the rest of it. */
    uint64_t limit = o->reader->context->limits.max_triangles;
    for (size_t count = 0; has_more(&o->scanner) && (count < 3 || count - 2 <= limit); count++)
        if (!io_scan_check(&o->scanner) || !read_corner(o))
            return false;
    if (io_builder_corner_count(o->builder) < fewest && o->scanner.at == o->scanner.end)
        return io_scan_expected(&o->scanner, "a vertex index");
    return io_builder_add_primitive(o->builder, o->part, kind);
}

static bool take_triangles(void *user, const void *rows, size_t count) {
    const obj *o = user;
    return io_builder_add_triangles(o->builder, o->part, o->face_kind, rows, count);
}

/* Also takes the plain triangles that follow. */
static bool read_face(obj *o) {
    io_run triangles = {'f', 0, 1, io_builder_rows(o->builder, IO_POSITION), take_triangles, o};
    return read_primitive(o, o->face_kind, 3) && io_scan_run(&o->scanner, &triangles, &(uint64_t){UINT64_MAX});
}

static void read_smoothing_group(obj *o) {
    int64_t group = 0;
    if (io_scan_more(&o->scanner) && !io_scan_digits(&o->scanner, &group))
        group = io_word_is(io_scan_word(&o->scanner), "on");
    o->builder->smoothing_group = (uint32_t)group;
    o->face_kind = IO_BUILDER_GROUPED_FACES;
}

static bool read_statement(obj *o) {
    io_bytes keyword = io_scan_word(&o->scanner);
    if (io_word_is(keyword, "v"))
        return read_vertex(o);
    if (io_word_is(keyword, "f") || io_word_is(keyword, "fo"))
        return read_face(o);
    if (io_word_is(keyword, "vt"))
        return read_uv(o);
    if (io_word_is(keyword, "vn"))
        return read_normal(o);
    if (io_word_is(keyword, "l"))
        return read_primitive(o, IO_BUILDER_LINES, 2);
    if (io_word_is(keyword, "p"))
        return read_primitive(o, IO_BUILDER_POINTS, 1);
    if (io_word_is(keyword, "usemtl"))
        return (o->part = io_obj_use_material(&o->materials, o->builder, io_scan_rest(&o->scanner))) != NULL;
    if (io_word_is(keyword, "mtllib"))
        return io_obj_note_libraries(&o->materials, io_scan_rest(&o->scanner));
    if (io_word_is(keyword, "s"))
        read_smoothing_group(o);
    if (io_word_is(keyword, "o"))
        io_obj_name_object(&o->groups, io_scan_rest(&o->scanner));
    if (io_word_is(keyword, "g"))
        io_obj_name_group(&o->groups, io_scan_rest(&o->scanner));
    o->has_curves |= io_word_is(keyword, "curv") || io_word_is(keyword, "surf");
    return true;
}

static bool finish(obj *o) {
    io_mesh_builder *builder = o->builder;
    size_t positions = io_builder_rows(builder, IO_POSITION);
    if (o->highest_position > (int64_t)positions) {
        o->scanner.at = o->highest_at;
        io_bytes word = io_scan_word(&o->scanner);
        return io_scan_fail(&o->scanner,
                            "the vertex index %.*s is out of range: the file has %zu vertices; export it again",
                            IO_SHOWN(word), positions);
    }
    if (o->has_curves && !o->has_primitives)
        return io_fail(o->reader->context, IO_UNSUPPORTED_FORMAT,
                       "OBJ: free-form curves and surfaces are not supported; export the model as polygons");
    if (o->has_curves)
        io_warn(o->reader->context, "left out free-form curves or surfaces; export them as polygons");
    builder->by_position[IO_COLOR] = io_builder_rows(builder, IO_COLOR) > 0;
    if (builder->by_position[IO_COLOR] &&
        !(pad_colors(builder, positions) && io_builder_decode_colors(builder, 0)))
        return false;
    if (!io_obj_read_materials(&o->materials))
        return false;
    return o->has_primitives
               ? io_builder_build(builder, &o->reader->instances) && io_obj_apply_groups(&o->groups, builder)
               : io_builder_build_cloud(builder, o->part);
}

static bool read_obj(io_reader *reader) {
    obj o = {.reader = reader, .builder = io_builder_create(reader), .materials.reader = reader};
    if (!o.builder || !(o.part = io_builder_add_part(o.builder)) ||
        !io_scan_begin(&o.scanner, reader->context, &reader->scratch, "OBJ", reader->file.content))
        return false;
    o.scanner.continued_lines = true;
    for (bool more = io_scan_any_more(&o.scanner); more; more = io_scan_next_line(&o.scanner))
        if (!io_scan_check(&o.scanner) || !read_statement(&o))
            return false;
    return io_scan_finish(&o.scanner) && finish(&o);
}

const io_model_format io_obj_format = {"obj", false, recognise, read_obj, io_obj_references};
