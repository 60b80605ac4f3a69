/* Wavefront OBJ: polygons, lines and points. */
#include <math.h>
#include <stdio.h>

#include "io/models/formats.h"
#include "io/models/mtl.h"
#include "io/models/obj_groups.h"
#include "io/models/runs.h"

/* A row that cannot exist, and yet is not IO_BUILDER_NONE. */
#define NO_SUCH_ROW (IO_BUILDER_NONE - 1)

enum { STATEMENTS_TO_RECOGNISE = 64 };

/* The text of a `mtllib` or of a material's first `usemtl`. */
typedef struct mention {
    struct mention *next;
    io_bytes name;
} mention;

typedef struct mentions {
    mention *first, *last;
} mentions;

typedef struct obj {
    io_reader *reader;
    io_scanner scanner;
    io_mesh_builder *builder;
    io_builder_part *part;
    io_builder_kind face_kind;
    io_map parts; /* by material name */
    io_obj_groups groups;
    mentions materials, libraries;
    io_map libraries_read;
    io_bytes missing_library; /* the first */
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

static bool take_positions(void *user, const void *rows, size_t count) {
    const obj *o = user;
    return fr_buffer_append(&o->builder->pools[IO_POSITION], &o->reader->context->job, rows,
                            count * io_builder_row_size(IO_POSITION));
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
    return io_scan_run(&o->scanner, &(io_run){'v', 3, .take = take_positions, .user = o},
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

static bool add_mention(obj *o, mentions *list, io_bytes name) {
    mention *added = io_reader_alloc(o->reader, 1, sizeof *added);
    if (!added)
        return false;
    added->name = name;
    *(list->first ? &list->last->next : &list->first) = added;
    list->last = added;
    return true;
}

static bool use_material(obj *o) {
    io_bytes name = io_scan_rest(&o->scanner);
    void **slot = io_map_slot(&o->parts, &o->reader->scratch, &o->reader->context->job, name);
    if (!slot ||
        (!*slot && (!(*slot = io_builder_add_part(o->builder)) || !add_mention(o, &o->materials, name))))
        return false;
    o->part = *slot;
    return true;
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
        return use_material(o);
    if (io_word_is(keyword, "mtllib"))
        return add_mention(o, &o->libraries, io_scan_rest(&o->scanner));
    if (io_word_is(keyword, "s"))
        read_smoothing_group(o);
    if (io_word_is(keyword, "o"))
        io_obj_name_object(&o->groups, io_scan_rest(&o->scanner));
    if (io_word_is(keyword, "g"))
        io_obj_name_group(&o->groups, io_scan_rest(&o->scanner));
    o->has_curves |= io_word_is(keyword, "curv") || io_word_is(keyword, "surf");
    return true;
}

/* A `mtllib` line is several names, or one with spaces in it. A name is taken to end at a word that ends in
 * ".mtl", and at the end of the line. */
static bool visit_libraries(io_bytes line, io_reference_visitor *visit, void *user) {
    io_scanner scanner = io_scanner_of(line);
    while (has_more(&scanner)) {
        const char *start = scanner.at;
        io_bytes word;
        do
            word = io_scan_word(&scanner);
        while (io_scan_more(&scanner) && !memmem(word.data, word.size, ".mtl", 4) &&
               !memmem(word.data, word.size, ".MTL", 4));
        if (!visit(user, io_unquoted((io_bytes){start, (size_t)(word.data + word.size - start)})))
            return false;
    }
    return true;
}

static bool read_library_once(obj *o, const io_file *file) {
    void **slot = io_map_slot(&o->libraries_read, &o->reader->scratch, &o->reader->context->job, file->name);
    if (!slot || *slot)
        return slot != NULL;
    *slot = o;
    return io_mtl_read(o->reader, file, &o->parts);
}

/* Renaming a model and its MTL leaves the old name in the model. */
static const io_file *find_namesake(const obj *o) {
    io_bytes own = o->reader->file.name;
    char name[1024];
    const char *dot = own.size && own.size + 4 < sizeof name ? memrchr(own.data, '.', own.size) : NULL;
    if (!dot)
        return NULL;
    int size = snprintf(name, sizeof name, "%.*s.mtl", (int)(dot - own.data), own.data);
    return io_reader_find(o->reader, (io_bytes){0}, (io_bytes){name, (size_t)size});
}

static bool read_library(void *user, io_bytes name) {
    obj *o = user;
    const io_file *file = io_reader_find(o->reader, o->reader->file.name, name);
    if (!file)
        file = find_namesake(o);
    if (!file && !o->missing_library.size)
        o->missing_library = name;
    return io_scan_check(&o->scanner) && (!file || read_library_once(o, file));
}

/* The first material that no file has defined yet, or NULL. Blender has two names for having none. */
static const mention *find_undefined(const obj *o) {
    const mention *each = o->materials.first;
    while (each && (!io_map_find(&o->parts, each->name) || io_bytes_are(each->name, "None") ||
                    io_bytes_are(each->name, "(null)")))
        each = each->next;
    return each;
}

/* Reads the MTL that defines materials which are still wanted, if exactly one does. */
static bool read_stand_in(obj *o) {
    const io_file *found = NULL;
    for (const io_file_link *link = o->reader->files.latest; link; link = link->earlier) {
        const io_file *file = link->file;
        bool defines = false;
        if (file->content.size && io_mtl_recognise(file->content) &&
            !io_mtl_defines_any(o->reader, file, &o->parts, &defines))
            return false;
        if (defines && found) {
            io_warn(o->reader->context,
                    "both \"%.*s\" and \"%.*s\" define the model's materials; name one in its mtllib line",
                    IO_SHOWN(file->name), IO_SHOWN(found->name));
            return true;
        }
        found = defines ? file : found;
    }
    if (!found)
        return true;
    bool ok = io_mtl_read(o->reader, found, &o->parts);
    if (!find_undefined(o))
        o->missing_library.size = 0;
    return ok;
}

static bool read_materials(obj *o) {
    for (const mention *each = o->libraries.first; each; each = each->next)
        if (!visit_libraries(each->name, read_library, o))
            return false;
    const io_file *namesake = o->libraries.first ? NULL : find_namesake(o);
    if (namesake && !read_library_once(o, namesake))
        return false;
    if ((o->missing_library.size || !o->libraries_read.root) && find_undefined(o) && !read_stand_in(o))
        return false;
    const mention *undefined = find_undefined(o);
    if (o->missing_library.size)
        io_warn(o->reader->context,
                "the material file \"%.*s\" is missing; send it with the model, in a ZIP or a form",
                IO_SHOWN(o->missing_library));
    if (undefined && (o->libraries_read.root || !o->missing_library.size))
        io_warn(o->reader->context, "no material file defines \"%.*s\", so it was drawn grey",
                IO_SHOWN(undefined->name));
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
    if (!read_materials(o))
        return false;
    return o->has_primitives
               ? io_builder_build(builder, &o->reader->instances) && io_obj_apply_groups(&o->groups, builder)
               : io_builder_build_cloud(builder, o->part);
}

static bool read_obj(io_reader *reader) {
    obj o = {.reader = reader, .builder = io_builder_create(reader)};
    if (!o.builder || !(o.part = io_builder_add_part(o.builder)) ||
        !io_scan_begin(&o.scanner, reader->context, &reader->scratch, "OBJ", reader->file.content))
        return false;
    o.scanner.continued_lines = true;
    for (bool more = io_scan_any_more(&o.scanner); more; more = io_scan_next_line(&o.scanner))
        if (!io_scan_check(&o.scanner) || !read_statement(&o))
            return false;
    return io_scan_finish(&o.scanner) && finish(&o);
}

/* The first "m" or "M" from `at`, or the end. Numbers have none, so this passes most of a file at once. */
static const char *find_letter_m(const char *at, const char *end) {
    for (size_t size; at < end; at += size) {
        size = FR_MIN((size_t)(end - at), 1024);
        const char *lower = memchr(at, 'm', size);
        const char *upper = memchr(at, 'M', lower ? (size_t)(lower - at) : size);
        if (upper || lower)
            return upper ? upper : lower;
    }
    return end;
}

static bool references(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_scanner scanner;
    if (!io_scan_begin(&scanner, reader->context, &reader->scratch, "OBJ", reader->file.content))
        return false;
    for (const char *letter; (letter = find_letter_m(scanner.at, scanner.end)) < scanner.end;) {
        const char *line_end = memrchr(scanner.at, '\n', (size_t)(letter - scanner.at));
        scanner.at = line_end ? line_end + 1 : scanner.at;
        bool names_libraries = io_word_is(io_scan_word(&scanner), "mtllib");
        io_bytes rest = io_scan_rest(&scanner);
        if (names_libraries && !visit_libraries(rest, visit, user))
            return false;
    }
    return true;
}

const io_model_format io_obj_format = {"obj", false, recognise, read_obj, references};
