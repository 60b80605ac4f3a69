/* Wavefront OBJ: polygons, lines and points. */
#include <math.h>
#include <stdio.h>

#include "io/models/formats.h"
#include "io/models/mtl.h"
#include "io/models/runs.h"

/* A row that cannot exist, and yet is not API_SOUP_NONE. */
#define NO_SUCH_ROW (API_SOUP_NONE - 1)

enum { STATEMENTS_TO_RECOGNISE = 64 };

/* The text of a `mtllib` or of a material's first `usemtl`. */
typedef struct mention {
    struct mention *next;
    api_bytes name;
} mention;

typedef struct mentions {
    mention *first, *last;
} mentions;

typedef struct obj {
    api_reader *reader;
    api_scanner scanner;
    api_soup *soup;
    api_soup_part *part;
    api_soup_kind face_kind;
    api_map parts; /* by material name */
    mentions materials, libraries;
    api_map libraries_read;
    api_bytes missing_library; /* the first */
    int64_t highest_position;  /* a face may come before its vertices */
    const char *highest_at;
    bool has_primitives, has_curves;
} obj;

static bool recognise(api_bytes content, api_bytes text) {
    (void)content;
    static const char *const telling[] = {"v", "vn", "vt", "f", "mtllib", "usemtl", NULL};
    static const char *const others[] = {"o", "g", "s", "l", "p", "vp", NULL};
    api_scanner scanner = api_scanner_of(text);
    bool told = false;
    bool foreign = false;
    bool more = api_scan_any_more(&scanner);
    for (int seen = 0; more && seen < STATEMENTS_TO_RECOGNISE; more = api_scan_next_line(&scanner)) {
        if (*scanner.at == '#')
            continue;
        seen++;
        api_bytes keyword = api_scan_word(&scanner);
        double x;
        if (api_word_is(keyword, "v") && api_scan_number(&scanner, &x) && api_scan_number(&scanner, &x) &&
            api_scan_number(&scanner, &x))
            return true;
        told |= api_word_among(keyword, telling) >= 0;
        foreign |= api_word_among(keyword, telling) < 0 && api_word_among(keyword, others) < 0;
    }
    return !foreign && (told || more);
}

static bool has_more(api_scanner *scanner) {
    return api_scan_more(scanner) && *scanner->at != '#';
}

/* Gives the positions that have no colour yet a missing one. */
static bool pad_colors(api_soup *soup, size_t count) {
    while (api_soup_rows(soup, API_COLOR) < count) {
        fr_color *color = api_soup_add_row(soup, API_COLOR);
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
    while (count < 4 && api_scan_number(&o->scanner, &numbers[count]))
        count++;
    if (count < 2)
        return true;
    size_t positions = api_soup_rows(o->soup, API_POSITION);
    if (!pad_colors(o->soup, positions))
        return false;
    fr_color *colors = o->soup->pools[API_COLOR].data;
    colors[positions - 1] = (fr_color){(float)numbers[0], (float)numbers[1], (float)numbers[2], 0};
    return true;
}

static bool take_positions(void *user, const void *rows, size_t count) {
    const obj *o = user;
    return fr_buffer_append(&o->soup->pools[API_POSITION], &o->reader->context->job, rows,
                            count * api_soup_row_size(API_POSITION));
}

/* After a plain vertex, it also takes those that follow. */
static bool read_vertex(obj *o) {
    double *position = api_soup_add_row(o->soup, API_POSITION);
    if (!position)
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (!api_scan_number(&o->scanner, &position[axis])) {
            if (o->scanner.decimal_comma && !api_scan_more(&o->scanner))
                return api_scan_fail(&o->scanner,
                                     "a vertex has only %d coordinates if each comma is a decimal "
                                     "comma; put spaces between numbers",
                                     axis);
            return api_scan_expected(&o->scanner, "a coordinate");
        }
    if (has_more(&o->scanner))
        return read_vertex_color(o);
    return api_scan_run(&o->scanner, &(api_run){'v', 3, .take = take_positions, .user = o},
                        &(uint64_t){UINT64_MAX});
}

static double number_or(api_scanner *scanner, double otherwise) {
    double value;
    return api_scan_number(scanner, &value) ? value : otherwise;
}

static bool read_uv(obj *o) {
    double u = number_or(&o->scanner, NAN);
    return api_soup_add_uv(o->soup, u, has_more(&o->scanner) ? number_or(&o->scanner, NAN) : 0);
}

static bool read_normal(obj *o) {
    float *normal = api_soup_add_row(o->soup, API_NORMAL);
    for (int axis = 0; normal && axis < 3; axis++)
        normal[axis] = (float)number_or(&o->scanner, NAN);
    return normal != NULL;
}

/* Indices count from 1, or back from the latest row. */
static uint32_t row_of(const obj *o, int attribute, int64_t index) {
    int64_t row = index < 0 ? index + (int64_t)api_soup_rows(o->soup, attribute) : index - 1;
    return row >= 0 && row < NO_SUCH_ROW ? (uint32_t)row : NO_SUCH_ROW;
}

/* v, v/vt, v//vn or v/vt/vn */
static bool read_corner(obj *o) {
    api_scanner *scanner = &o->scanner;
    const char *start = scanner->at;
    int64_t position = 0;
    bool numeric = api_scan_digits(scanner, &position);
    api_corner *corner = api_soup_add_corners(o->soup, 1);
    if (!corner)
        return false;
    *corner = api_corner_at(row_of(o, API_POSITION, position));
    for (int attribute = API_UV; attribute <= API_NORMAL && scanner->at < scanner->end && *scanner->at == '/';
         attribute++) {
        int64_t index;
        scanner->at++;
        if (api_scan_digits(scanner, &index) && index != 0)
            corner->rows[attribute] = row_of(o, attribute, index);
    }
    if (!numeric || !api_scan_is_boundary(scanner, scanner->at)) {
        scanner->at = start;
        return api_scan_expected(scanner, "a vertex index");
    }
    if (position <= 0 && corner->rows[API_POSITION] == NO_SUCH_ROW)
        return api_scan_fail(
            scanner,
            "the vertex index %lld is out of range: indices count from 1, or back from -1 through "
            "the %zu vertices so far",
            (long long)position, api_soup_rows(o->soup, API_POSITION));
    if (position > o->highest_position) {
        o->highest_position = position;
        o->highest_at = start;
    }
    return true;
}

static bool read_primitive(obj *o, api_soup_kind kind, size_t fewest) {
    o->has_primitives = true;
    /* A face that is past the limit by itself is refused without reading the rest of it. */
    uint64_t limit = o->reader->context->limits.max_triangles;
    for (size_t count = 0; has_more(&o->scanner) && (count < 3 || count - 2 <= limit); count++)
        if (!api_scan_check(&o->scanner) || !read_corner(o))
            return false;
    if (api_soup_corner_count(o->soup) < fewest && o->scanner.at == o->scanner.end)
        return api_scan_expected(&o->scanner, "a vertex index");
    return api_soup_add_primitive(o->soup, o->part, kind);
}

static bool take_triangles(void *user, const void *rows, size_t count) {
    const obj *o = user;
    return api_soup_add_triangles(o->soup, o->part, o->face_kind, rows, count);
}

/* Also takes the plain triangles that follow. */
static bool read_face(obj *o) {
    api_run triangles = {'f', 0, 1, api_soup_rows(o->soup, API_POSITION), take_triangles, o};
    return read_primitive(o, o->face_kind, 3) && api_scan_run(&o->scanner, &triangles, &(uint64_t){UINT64_MAX});
}

static bool add_mention(obj *o, mentions *list, api_bytes name) {
    mention *added = api_reader_alloc(o->reader, 1, sizeof *added);
    if (!added)
        return false;
    added->name = name;
    *(list->first ? &list->last->next : &list->first) = added;
    list->last = added;
    return true;
}

static bool use_material(obj *o) {
    api_bytes name = api_scan_rest(&o->scanner);
    void **slot = api_map_slot(&o->parts, &o->reader->scratch, &o->reader->context->job, name);
    if (!slot || (!*slot && (!(*slot = api_soup_add_part(o->soup)) || !add_mention(o, &o->materials, name))))
        return false;
    o->part = *slot;
    return true;
}

static void read_smoothing_group(obj *o) {
    int64_t group = 0;
    if (api_scan_more(&o->scanner) && !api_scan_digits(&o->scanner, &group))
        group = api_word_is(api_scan_word(&o->scanner), "on");
    o->soup->smoothing_group = (uint32_t)group;
    o->face_kind = API_SOUP_GROUPED_FACES;
}

static bool read_statement(obj *o) {
    api_bytes keyword = api_scan_word(&o->scanner);
    if (api_word_is(keyword, "v"))
        return read_vertex(o);
    if (api_word_is(keyword, "f") || api_word_is(keyword, "fo"))
        return read_face(o);
    if (api_word_is(keyword, "vt"))
        return read_uv(o);
    if (api_word_is(keyword, "vn"))
        return read_normal(o);
    if (api_word_is(keyword, "l"))
        return read_primitive(o, API_SOUP_LINES, 2);
    if (api_word_is(keyword, "p"))
        return read_primitive(o, API_SOUP_POINTS, 1);
    if (api_word_is(keyword, "usemtl"))
        return use_material(o);
    if (api_word_is(keyword, "mtllib"))
        return add_mention(o, &o->libraries, api_scan_rest(&o->scanner));
    if (api_word_is(keyword, "s"))
        read_smoothing_group(o);
    o->has_curves |= api_word_is(keyword, "curv") || api_word_is(keyword, "surf");
    return true;
}

/* A `mtllib` line is several names, or one with spaces in it. A name is taken to end at a word that ends in
 * ".mtl", and at the end of the line. */
static bool visit_libraries(api_bytes line, api_reference_visitor *visit, void *user) {
    api_scanner scanner = api_scanner_of(line);
    while (has_more(&scanner)) {
        const char *start = scanner.at;
        api_bytes word;
        do
            word = api_scan_word(&scanner);
        while (api_scan_more(&scanner) && !memmem(word.data, word.size, ".mtl", 4) &&
               !memmem(word.data, word.size, ".MTL", 4));
        if (!visit(user, api_unquoted((api_bytes){start, (size_t)(word.data + word.size - start)})))
            return false;
    }
    return true;
}

static bool read_library_once(obj *o, const api_file *file) {
    void **slot = api_map_slot(&o->libraries_read, &o->reader->scratch, &o->reader->context->job, file->name);
    if (!slot || *slot)
        return slot != NULL;
    *slot = o;
    return api_mtl_read(o->reader, file, &o->parts);
}

/* Renaming a model and its MTL leaves the old name in the model. */
static const api_file *find_namesake(const obj *o) {
    api_bytes own = o->reader->file.name;
    char name[1024];
    const char *dot = own.size && own.size + 4 < sizeof name ? memrchr(own.data, '.', own.size) : NULL;
    if (!dot)
        return NULL;
    int size = snprintf(name, sizeof name, "%.*s.mtl", (int)(dot - own.data), own.data);
    return api_reader_find(o->reader, (api_bytes){0}, (api_bytes){name, (size_t)size});
}

static bool read_library(void *user, api_bytes name) {
    obj *o = user;
    const api_file *file = api_reader_find(o->reader, o->reader->file.name, name);
    if (!file)
        file = find_namesake(o);
    if (!file && !o->missing_library.size)
        o->missing_library = name;
    return api_scan_check(&o->scanner) && (!file || read_library_once(o, file));
}

/* The first material that no file has defined yet, or NULL. Blender has two names for having none. */
static const mention *find_undefined(const obj *o) {
    const mention *each = o->materials.first;
    while (each && (!api_map_find(&o->parts, each->name) || api_bytes_are(each->name, "None") ||
                    api_bytes_are(each->name, "(null)")))
        each = each->next;
    return each;
}

/* Reads the MTL that defines materials which are still wanted, if exactly one does. */
static bool read_stand_in(obj *o) {
    const api_file *found = NULL;
    for (const api_file_link *link = o->reader->files.latest; link; link = link->earlier) {
        const api_file *file = link->file;
        bool defines = false;
        if (file->content.size && api_mtl_recognise(file->content) &&
            !api_mtl_defines_any(o->reader, file, &o->parts, &defines))
            return false;
        if (defines && found) {
            api_warn(o->reader->context,
                     "both \"%.*s\" and \"%.*s\" define the model's materials; name one in its mtllib line",
                     API_SHOWN(file->name), API_SHOWN(found->name));
            return true;
        }
        found = defines ? file : found;
    }
    if (!found)
        return true;
    bool ok = api_mtl_read(o->reader, found, &o->parts);
    if (!find_undefined(o))
        o->missing_library.size = 0;
    return ok;
}

static bool read_materials(obj *o) {
    for (const mention *each = o->libraries.first; each; each = each->next)
        if (!visit_libraries(each->name, read_library, o))
            return false;
    const api_file *namesake = o->libraries.first ? NULL : find_namesake(o);
    if (namesake && !read_library_once(o, namesake))
        return false;
    if ((o->missing_library.size || !o->libraries_read.root) && find_undefined(o) && !read_stand_in(o))
        return false;
    const mention *undefined = find_undefined(o);
    if (o->missing_library.size)
        api_warn(o->reader->context,
                 "the material file \"%.*s\" is missing; send it with the model, in a ZIP or a form",
                 API_SHOWN(o->missing_library));
    if (undefined && (o->libraries_read.root || !o->missing_library.size))
        api_warn(o->reader->context, "no material file defines \"%.*s\", so it was drawn grey",
                 API_SHOWN(undefined->name));
    return true;
}

static bool finish(obj *o) {
    api_soup *soup = o->soup;
    size_t positions = api_soup_rows(soup, API_POSITION);
    if (o->highest_position > (int64_t)positions) {
        o->scanner.at = o->highest_at;
        api_bytes word = api_scan_word(&o->scanner);
        return api_scan_fail(
            &o->scanner, "the vertex index %.*s is out of range: the file has %zu vertices; export it again",
            API_SHOWN(word), positions);
    }
    if (o->has_curves && !o->has_primitives)
        return api_fail(o->reader->context, API_UNSUPPORTED_FORMAT,
                        "OBJ: free-form curves and surfaces are not supported; export the model as polygons");
    if (o->has_curves)
        api_warn(o->reader->context, "left out free-form curves or surfaces; export them as polygons");
    soup->by_position[API_COLOR] = api_soup_rows(soup, API_COLOR) > 0;
    if (soup->by_position[API_COLOR] && !(pad_colors(soup, positions) && api_soup_decode_colors(soup, 0)))
        return false;
    if (!read_materials(o))
        return false;
    return o->has_primitives ? api_soup_build(soup, &o->reader->instances)
                             : api_soup_build_cloud(soup, o->part, &o->reader->instances);
}

static bool read_obj(api_reader *reader) {
    obj o = {.reader = reader, .soup = api_soup_create(reader)};
    if (!o.soup || !(o.part = api_soup_add_part(o.soup)) ||
        !api_scan_begin(&o.scanner, reader->context, &reader->scratch, "OBJ", reader->file.content))
        return false;
    o.scanner.continued_lines = true;
    for (bool more = api_scan_any_more(&o.scanner); more; more = api_scan_next_line(&o.scanner))
        if (!api_scan_check(&o.scanner) || !read_statement(&o))
            return false;
    return api_scan_finish(&o.scanner) && finish(&o);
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

static bool references(api_reader *reader, api_reference_visitor *visit, void *user) {
    api_scanner scanner;
    if (!api_scan_begin(&scanner, reader->context, &reader->scratch, "OBJ", reader->file.content))
        return false;
    for (const char *letter; (letter = find_letter_m(scanner.at, scanner.end)) < scanner.end;) {
        const char *line_end = memrchr(scanner.at, '\n', (size_t)(letter - scanner.at));
        scanner.at = line_end ? line_end + 1 : scanner.at;
        bool names_libraries = api_word_is(api_scan_word(&scanner), "mtllib");
        api_bytes rest = api_scan_rest(&scanner);
        if (names_libraries && !visit_libraries(rest, visit, user))
            return false;
    }
    return true;
}

const api_model_format api_obj_format = {"obj", false, recognise, read_obj, references};
