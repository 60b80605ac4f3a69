/* Text STL. Its normals are not used, and its lines may break anywhere. */
#include "io/models/formats.h"
#include "io/models/parts.h"
#include "io/models/scanner.h"
#include "math/vec.h"
#include "mesh/polygon.h"

enum { BINARY_HEADER = 84, BINARY_FACET = 50 };

typedef struct stl {
    io_reader *reader;
    io_scanner scanner;
    fr_buffer corners; /* fr_vec3: three for each triangle, and then those of the open facet */
    size_t triangles;
    bool in_facet;
    fr_buffer numbers; /* for each triangle, its facet; empty for as long as every facet is one triangle */
    uint32_t facets;
    io_bytes solid; /* the latest name */
    bool in_solid;  /* it has a facet, and so a part */
    fr_buffer runs;
} stl;

/* Binary files start with "solid" too, but the last byte of their count is one that text does not have. */
static bool recognise(io_bytes content, io_bytes text) {
    (void)content;
    /* A header of one line may have run over the count, and then the first facet tells. */
    size_t head = FR_MIN(text.size, BINARY_HEADER);
    if (!memchr(text.data, '\n', head))
        head = FR_MIN(text.size, BINARY_HEADER + BINARY_FACET);
    for (size_t i = 0; i < head; i++)
        if ((uint8_t)text.data[i] < '\t')
            return false;
    io_scanner scanner = io_scanner_of(text);
    io_scan_any_more(&scanner);
    io_bytes word = io_scan_word(&scanner);
    word.size = FR_MIN(word.size, 5);
    return io_word_is(word, "solid") || io_word_is(word, "facet");
}

static bool number_triangles(stl *s, fr_job *job, size_t count) {
    size_t known = s->numbers.size / sizeof(uint32_t);
    if (!fr_buffer_extend(&s->numbers, job, (s->triangles + count - known) * sizeof(uint32_t)))
        return false;
    uint32_t *numbers = s->numbers.data;
    for (size_t i = known; i < s->triangles + count; i++)
        numbers[i] = i < s->triangles ? (uint32_t)i : s->facets;
    return true;
}

/* Replaces the corners of a facet that has more than three by those of its triangles. */
static bool cut_facet(stl *s, fr_job *job, size_t count) {
    fr_vec3 *polygon = fr_alloc(job, count, sizeof(fr_vec3) + sizeof(uint32_t[3]));
    if (!polygon)
        return false;
    uint32_t *indices = (uint32_t *)(polygon + count);
    s->corners.size -= count * sizeof *polygon;
    memcpy(polygon, (char *)s->corners.data + s->corners.size, count * sizeof *polygon);
    bool ok = fr_triangulate(job, polygon, count, indices);
    for (size_t i = 0; ok && i < 3 * (count - 2); i++)
        ok = fr_buffer_append(&s->corners, job, &polygon[indices[i]], sizeof *polygon);
    fr_free(polygon);
    return ok;
}

static bool begin_solid(stl *s) {
    uint32_t part;
    s->in_solid = true;
    return io_reader_add_part(s->reader, s->solid.size ? s->solid : io_bytes_of("solid"), &part) &&
           io_mark_part(s->reader, &s->runs, s->facets, part);
}

static bool end_facet(stl *s) {
    io_context *context = s->scanner.context;
    size_t count = s->corners.size / sizeof(fr_vec3) - 3 * s->triangles;
    if (!s->in_facet)
        return true;
    if (count < 3 && s->scanner.at == s->scanner.end)
        return io_scan_expected(&s->scanner, "a vertex");
    if (count < 3)
        return io_scan_fail(&s->scanner, "a facet has %zu vertices instead of 3; export the model again",
                            count);
    if ((!s->in_solid && !begin_solid(s)) || !io_count(context, count - 2) ||
        (count > 3 && !cut_facet(s, &context->job, count)) ||
        ((count > 3 || s->numbers.size) && !number_triangles(s, &context->job, count - 2)))
        return false;
    s->triangles += count - 2;
    s->facets++;
    s->in_facet = false;
    return true;
}

static bool read_vertex(stl *s) {
    double *position = fr_buffer_extend(&s->corners, &s->scanner.context->job, sizeof(fr_vec3));
    if (!position)
        return false;
    s->in_facet = true;
    for (int axis = 0; axis < 3; axis++)
        if (!io_scan_number(&s->scanner, &position[axis]) &&
            !(io_scan_any_more(&s->scanner) && io_scan_number(&s->scanner, &position[axis])))
            return io_scan_expected(&s->scanner, "a coordinate");
    return true;
}

/* A name may hold any word, but in a file of one line it ends at "facet normal". */
static io_bytes read_name(io_scanner *scanner) {
    io_scan_more(scanner);
    io_bytes name = {scanner->at, 0};
    while (io_scan_more(scanner)) {
        io_scanner ahead = *scanner;
        if (io_word_is(io_scan_word(&ahead), "facet") && io_word_is(io_scan_word(&ahead), "normal"))
            break;
        io_scan_word(scanner);
        name.size = (size_t)(scanner->at - name.data);
    }
    return name;
}

static bool read_word(stl *s) {
    io_bytes word = io_scan_word(&s->scanner);
    if (io_word_is(word, "vertex"))
        return read_vertex(s);
    if (io_word_is(word, "endloop") || io_word_is(word, "endfacet"))
        return end_facet(s);
    if (io_word_is(word, "facet")) {
        bool ok = end_facet(s);
        s->in_facet = true;
        return ok;
    }
    if (io_word_is(word, "solid") || io_word_is(word, "endsolid")) {
        io_bytes name = read_name(&s->scanner);
        bool ok = end_facet(s);
        s->solid = name;
        s->in_solid = false;
        return ok;
    }
    if (io_word_is(word, "end")) { /* as in "end facet" */
        io_scan_word(&s->scanner);
        return end_facet(s);
    }
    return true;
}

static bool read_facets(stl *s) {
    while (io_scan_any_more(&s->scanner))
        if (!io_scan_check(&s->scanner) || !read_word(s))
            return false;
    /* Without a word after it, even the last number may have been cut short. */
    if (s->in_facet)
        return io_scan_expected(&s->scanner, "the rest of a facet");
    return io_scan_finish(&s->scanner);
}

static bool read_stl(io_reader *reader) {
    stl s = {.reader = reader};
    bool ok = io_scan_begin(&s.scanner, reader->context, &reader->scratch, "STL", reader->file.content) &&
              read_facets(&s);
    fr_mesh_desc desc = {.vertex_count = 3 * s.triangles,
                         .precise_positions = s.corners.data,
                         .triangles = {s.triangles, NULL, s.numbers.data},
                         .smooth_angle = IO_MODEL_SMOOTH_ANGLE};
    fr_placed instance = {.mesh = ok ? io_reader_add_mesh(reader, desc, s.corners.data) : NULL};
    if (!ok)
        fr_free(s.corners.data);
    fr_free(s.numbers.data);
    ok = instance.mesh && io_reader_paint(reader, fr_default_appearance, false, &instance) &&
         io_reader_add_instance(reader, &instance) && io_apply_parts(reader, &s.runs, 0);
    fr_free(s.runs.data);
    return ok;
}

const io_model_format io_text_stl_format = {"stl", true, recognise, read_stl, NULL};
