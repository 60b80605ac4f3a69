#include "io/models/ply/header.h"

typedef struct role_name {
    const char *name;
    io_ply_role role;
} role_name;

static const role_name SCALARS[] = {{"x", IO_PLY_X},
                                    {"y", IO_PLY_Y},
                                    {"z", IO_PLY_Z},
                                    {"vertex1", IO_PLY_FROM},
                                    {"vertex2", IO_PLY_TO},
                                    {"texnumber", IO_PLY_TEXTURE},
                                    {"nx", IO_PLY_NX},
                                    {"ny", IO_PLY_NY},
                                    {"nz", IO_PLY_NZ},
                                    {"normal_x", IO_PLY_NX},
                                    {"normal_y", IO_PLY_NY},
                                    {"normal_z", IO_PLY_NZ},
                                    {"s", IO_PLY_U},
                                    {"t", IO_PLY_V},
                                    {"u", IO_PLY_U},
                                    {"v", IO_PLY_V},
                                    {"texture_u", IO_PLY_U},
                                    {"texture_v", IO_PLY_V},
                                    {"texture_s", IO_PLY_U},
                                    {"texture_t", IO_PLY_V},
                                    {"red", IO_PLY_RED},
                                    {"green", IO_PLY_GREEN},
                                    {"blue", IO_PLY_BLUE},
                                    {"alpha", IO_PLY_ALPHA},
                                    {"r", IO_PLY_RED},
                                    {"g", IO_PLY_GREEN},
                                    {"b", IO_PLY_BLUE},
                                    {"a", IO_PLY_ALPHA},
                                    {"diffuse_red", IO_PLY_RED},
                                    {"diffuse_green", IO_PLY_GREEN},
                                    {"diffuse_blue", IO_PLY_BLUE},
                                    {"f_dc_0", IO_PLY_RED},
                                    {"f_dc_1", IO_PLY_GREEN},
                                    {"f_dc_2", IO_PLY_BLUE},
                                    {NULL, IO_PLY_UNUSED}};

static const role_name LISTS[] = {{"vertex_indices", IO_PLY_INDICES},
                                  {"vertex_index", IO_PLY_INDICES},
                                  {"texcoord", IO_PLY_CORNER_UVS},
                                  {NULL, IO_PLY_UNUSED}};

/* Where a line of undecoded text that starts with `word` goes on after it, or NULL. */
static const char *after_keyword(io_bytes raw, const char *word) {
    const char *end = raw.data + raw.size;
    for (const char *at = raw.data; (at = memmem(at, (size_t)(end - at), word, strlen(word))); at++) {
        const char *start = at;
        while (start > raw.data && (start[-1] == ' ' || start[-1] == '\t'))
            start--;
        if (start > raw.data && (start[-1] == '\n' || start[-1] == '\r'))
            return at + strlen(word);
    }
    return NULL;
}

/* The size of the header if the file is binary, and else of the file. The rows may start with any byte, so
 * exactly one line end is passed, and a lone CR only in a header that ends its lines so. */
static size_t text_size(io_bytes raw) {
    const char *end = raw.data + raw.size;
    const char *at = after_keyword(raw, "end_header");
    io_bytes header = {raw.data, at ? (size_t)(at - raw.data) : 0};
    const char *format = after_keyword(header, "format");
    if (!at || !format)
        return raw.size;
    io_scanner scanner = io_scanner_of((io_bytes){format, (size_t)(at - format)});
    if (io_word_is(io_scan_word(&scanner), "ascii"))
        return raw.size;
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    bool returns = at < end && *at == '\r';
    at += returns;
    at += at < end && *at == '\n' && (!returns || memchr(header.data, '\n', header.size));
    return (size_t)(at - raw.data);
}

static bool read_format(io_ply_header *header) {
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian", NULL};
    io_scanner before = header->scanner;
    int format = io_word_among(io_scan_word(&header->scanner), names);
    header->binary = format > 0;
    header->big_endian = format == 2;
    return format >= 0 || io_scan_expected(&before, "ascii, binary_little_endian or binary_big_endian");
}

static bool read_element(io_reader *reader, io_ply_header *header) {
    static const char *const names[] = {"vertex", "face", "tristrips", "edge", NULL};
    io_ply_element *element = io_reader_alloc(reader, 1, sizeof *element);
    if (!element)
        return false;
    *(header->elements ? &header->last->next : &header->elements) = element;
    header->last = element;
    element->name = io_scan_word(&header->scanner);
    element->kind = (io_ply_kind)(IO_PLY_VERTEX + io_word_among(element->name, names));
    io_scan_more(&header->scanner);
    io_scanner before = header->scanner;
    int64_t count;
    if (!io_scan_digits(&header->scanner, &count) || count < 0 ||
        !io_scan_is_boundary(&header->scanner, header->scanner.at))
        return io_scan_expected(&before, "a count of elements");
    element->count = (uint64_t)count;
    if (element->kind == IO_PLY_VERTEX && header->vertices)
        element->kind = IO_PLY_OTHER;
    if (element->kind == IO_PLY_VERTEX)
        header->vertices = element;
    return true;
}

static bool read_type(io_scanner *scanner, io_ply_type *type) {
    static const char *const old_names[] = {"char", "uchar", "short",  "ushort", "int",
                                            "uint", "float", "double", NULL};
    static const char *const names[] = {"int8",    "uint8",   "int16", "uint16", "int32", "uint32",
                                        "float32", "float64", "int64", "uint64", NULL};
    io_scanner before = *scanner;
    io_bytes word = io_scan_word(scanner);
    int index = FR_MAX(io_word_among(word, old_names), io_word_among(word, names));
    *type = (io_ply_type)FR_MAX(index, 0);
    return index >= 0 || io_scan_expected(&before, "a property's type");
}

static void give_role(io_ply_element *element, io_ply_property *property, io_bytes name) {
    const role_name *known = property->is_list ? LISTS : SCALARS;
    while (known->name && !io_word_is(name, known->name))
        known++;
    bool needless = element->kind == IO_PLY_OTHER || io_ply_has(element, known->role) ||
                    (known->role <= IO_PLY_Z && element->kind != IO_PLY_VERTEX) ||
                    (known->role > IO_PLY_Z && known->role < IO_PLY_UNUSED && element->kind == IO_PLY_VERTEX);
    property->role = needless ? IO_PLY_UNUSED : known->role;
    element->roles |= 1U << property->role;
    if (property->role == IO_PLY_RED) {
        bool real = property->type == IO_PLY_FLOAT32 || property->type == IO_PLY_FLOAT64;
        element->color_scale = real ? 0.0F : io_ply_size(property->type) == 1 ? 255.0F : 65535.0F;
        element->splat_colors = io_word_is(name, "f_dc_0");
    }
}

static bool read_property(io_reader *reader, io_ply_header *header) {
    io_scanner *scanner = &header->scanner;
    io_ply_element *element = header->last;
    if (!element)
        return io_scan_fail(scanner, "a property comes before any element; export the model again");
    io_ply_property *property = io_reader_alloc(reader, 1, sizeof *property);
    if (!property)
        return false;
    *(element->properties ? &element->last->next : &element->properties) = property;
    element->last = property;
    io_scanner ahead = *scanner;
    property->is_list = io_word_is(io_scan_word(&ahead), "list");
    if (property->is_list)
        *scanner = ahead;
    if ((property->is_list && !read_type(scanner, &property->count_type)) ||
        !read_type(scanner, &property->type))
        return false;
    give_role(element, property, io_scan_word(scanner));
    return true;
}

/* Exporters write lines of their own into the header, with or without "comment", so an unknown one is no error.
 */
static bool read_line(io_reader *reader, io_ply_header *header, io_bytes keyword) {
    if (io_word_is(keyword, "format"))
        return read_format(header);
    if (io_word_is(keyword, "element"))
        return read_element(reader, header);
    if (io_word_is(keyword, "property"))
        return read_property(reader, header);
    if (io_word_is(keyword, "comment") && io_word_is(io_scan_word(&header->scanner), "texturefile") &&
        header->texture_count < IO_PLY_MAX_TEXTURES)
        header->textures[header->texture_count++] = io_unquoted(io_scan_rest(&header->scanner));
    return true;
}

static bool check_elements(io_ply_header *header) {
    for (io_ply_element *element = header->elements; element; element = element->next) {
        if (element->kind == IO_PLY_EDGE &&
            !(io_ply_has(element, IO_PLY_FROM) && io_ply_has(element, IO_PLY_TO)))
            element->kind = IO_PLY_OTHER;
        bool vertex = element->kind == IO_PLY_VERTEX;
        bool face = element->kind == IO_PLY_FACE || element->kind == IO_PLY_STRIP;
        if (element->count && ((vertex && !(io_ply_has(element, IO_PLY_X) && io_ply_has(element, IO_PLY_Y))) ||
                               (face && !io_ply_has(element, IO_PLY_INDICES)))) {
            header->scanner.at = element->name.data;
            return io_scan_fail(
                &header->scanner, "the element \"%.*s\" lacks %s; export the model as a plain PLY",
                IO_SHOWN(element->name), vertex ? "the property x or y" : "the list vertex_indices");
        }
    }
    return true;
}

bool io_ply_read_header(io_reader *reader, io_ply_header *header) {
    io_scanner *scanner = &header->scanner;
    header->body = text_size(reader->file.content);
    if (!io_scan_begin(scanner, reader->context, &reader->scratch, "PLY",
                       (io_bytes){reader->file.content.data, header->body}))
        return false;
    for (bool more = io_scan_any_more(scanner); more; more = io_scan_next_line(scanner)) {
        io_bytes keyword = io_scan_word(scanner);
        if (io_word_is(keyword, "end_header"))
            return check_elements(header);
        if (!io_scan_check(scanner) || !read_line(reader, header, keyword))
            return false;
    }
    return io_scan_fail(scanner,
                        "the file is truncated, or its header has no \"end_header\"; upload all of it");
}
