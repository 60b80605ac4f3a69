#include "io/models/ply/header.h"

typedef struct role_name {
    const char *name;
    api_ply_role role;
} role_name;

static const role_name SCALARS[] = {{"x", API_PLY_X},
                                    {"y", API_PLY_Y},
                                    {"z", API_PLY_Z},
                                    {"vertex1", API_PLY_FROM},
                                    {"vertex2", API_PLY_TO},
                                    {"texnumber", API_PLY_TEXTURE},
                                    {"nx", API_PLY_NX},
                                    {"ny", API_PLY_NY},
                                    {"nz", API_PLY_NZ},
                                    {"normal_x", API_PLY_NX},
                                    {"normal_y", API_PLY_NY},
                                    {"normal_z", API_PLY_NZ},
                                    {"s", API_PLY_U},
                                    {"t", API_PLY_V},
                                    {"u", API_PLY_U},
                                    {"v", API_PLY_V},
                                    {"texture_u", API_PLY_U},
                                    {"texture_v", API_PLY_V},
                                    {"texture_s", API_PLY_U},
                                    {"texture_t", API_PLY_V},
                                    {"red", API_PLY_RED},
                                    {"green", API_PLY_GREEN},
                                    {"blue", API_PLY_BLUE},
                                    {"alpha", API_PLY_ALPHA},
                                    {"r", API_PLY_RED},
                                    {"g", API_PLY_GREEN},
                                    {"b", API_PLY_BLUE},
                                    {"a", API_PLY_ALPHA},
                                    {"diffuse_red", API_PLY_RED},
                                    {"diffuse_green", API_PLY_GREEN},
                                    {"diffuse_blue", API_PLY_BLUE},
                                    {"f_dc_0", API_PLY_RED},
                                    {"f_dc_1", API_PLY_GREEN},
                                    {"f_dc_2", API_PLY_BLUE},
                                    {NULL, API_PLY_UNUSED}};

static const role_name LISTS[] = {{"vertex_indices", API_PLY_INDICES},
                                  {"vertex_index", API_PLY_INDICES},
                                  {"texcoord", API_PLY_CORNER_UVS},
                                  {NULL, API_PLY_UNUSED}};

/* Where a line of undecoded text that starts with `word` goes on after it, or NULL. */
static const char *after_keyword(api_bytes raw, const char *word) {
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
static size_t text_size(api_bytes raw) {
    const char *end = raw.data + raw.size;
    const char *at = after_keyword(raw, "end_header");
    api_bytes header = {raw.data, at ? (size_t)(at - raw.data) : 0};
    const char *format = after_keyword(header, "format");
    if (!at || !format)
        return raw.size;
    api_scanner scanner = api_scanner_of((api_bytes){format, (size_t)(at - format)});
    if (api_word_is(api_scan_word(&scanner), "ascii"))
        return raw.size;
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    bool returns = at < end && *at == '\r';
    at += returns;
    at += at < end && *at == '\n' && (!returns || memchr(header.data, '\n', header.size));
    return (size_t)(at - raw.data);
}

static bool read_format(api_ply_header *header) {
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian", NULL};
    api_scanner before = header->scanner;
    int format = api_word_among(api_scan_word(&header->scanner), names);
    header->binary = format > 0;
    header->big_endian = format == 2;
    return format >= 0 || api_scan_expected(&before, "ascii, binary_little_endian or binary_big_endian");
}

static bool read_element(api_reader *reader, api_ply_header *header) {
    static const char *const names[] = {"vertex", "face", "tristrips", "edge", NULL};
    api_ply_element *element = api_reader_alloc(reader, 1, sizeof *element);
    if (!element)
        return false;
    *(header->elements ? &header->last->next : &header->elements) = element;
    header->last = element;
    element->name = api_scan_word(&header->scanner);
    element->kind = (api_ply_kind)(API_PLY_VERTEX + api_word_among(element->name, names));
    api_scan_more(&header->scanner);
    api_scanner before = header->scanner;
    int64_t count;
    if (!api_scan_digits(&header->scanner, &count) || count < 0 ||
        !api_scan_is_boundary(&header->scanner, header->scanner.at))
        return api_scan_expected(&before, "a count of elements");
    element->count = (uint64_t)count;
    if (element->kind == API_PLY_VERTEX && header->vertices)
        element->kind = API_PLY_OTHER;
    if (element->kind == API_PLY_VERTEX)
        header->vertices = element;
    return true;
}

static bool read_type(api_scanner *scanner, api_ply_type *type) {
    static const char *const old_names[] = {"char", "uchar", "short",  "ushort", "int",
                                            "uint", "float", "double", NULL};
    static const char *const names[] = {"int8",    "uint8",   "int16", "uint16", "int32", "uint32",
                                        "float32", "float64", "int64", "uint64", NULL};
    api_scanner before = *scanner;
    api_bytes word = api_scan_word(scanner);
    int index = FR_MAX(api_word_among(word, old_names), api_word_among(word, names));
    *type = (api_ply_type)FR_MAX(index, 0);
    return index >= 0 || api_scan_expected(&before, "a property's type");
}

static void give_role(api_ply_element *element, api_ply_property *property, api_bytes name) {
    const role_name *known = property->is_list ? LISTS : SCALARS;
    while (known->name && !api_word_is(name, known->name))
        known++;
    bool needless =
        element->kind == API_PLY_OTHER || api_ply_has(element, known->role) ||
        (known->role <= API_PLY_Z && element->kind != API_PLY_VERTEX) ||
        (known->role > API_PLY_Z && known->role < API_PLY_UNUSED && element->kind == API_PLY_VERTEX);
    property->role = needless ? API_PLY_UNUSED : known->role;
    element->roles |= 1U << property->role;
    if (property->role == API_PLY_RED) {
        bool real = property->type == API_PLY_FLOAT32 || property->type == API_PLY_FLOAT64;
        element->color_scale = real ? 0.0F : api_ply_size(property->type) == 1 ? 255.0F : 65535.0F;
        element->splat_colors = api_word_is(name, "f_dc_0");
    }
}

static bool read_property(api_reader *reader, api_ply_header *header) {
    api_scanner *scanner = &header->scanner;
    api_ply_element *element = header->last;
    if (!element)
        return api_scan_fail(scanner, "a property comes before any element; export the model again");
    api_ply_property *property = api_reader_alloc(reader, 1, sizeof *property);
    if (!property)
        return false;
    *(element->properties ? &element->last->next : &element->properties) = property;
    element->last = property;
    api_scanner ahead = *scanner;
    property->is_list = api_word_is(api_scan_word(&ahead), "list");
    if (property->is_list)
        *scanner = ahead;
    if ((property->is_list && !read_type(scanner, &property->count_type)) ||
        !read_type(scanner, &property->type))
        return false;
    give_role(element, property, api_scan_word(scanner));
    return true;
}

/* Exporters write lines of their own into the header, with or without "comment", so an unknown one is no error.
 */
static bool read_line(api_reader *reader, api_ply_header *header, api_bytes keyword) {
    if (api_word_is(keyword, "format"))
        return read_format(header);
    if (api_word_is(keyword, "element"))
        return read_element(reader, header);
    if (api_word_is(keyword, "property"))
        return read_property(reader, header);
    if (api_word_is(keyword, "comment") && api_word_is(api_scan_word(&header->scanner), "texturefile") &&
        header->texture_count < API_PLY_MAX_TEXTURES)
        header->textures[header->texture_count++] = api_unquoted(api_scan_rest(&header->scanner));
    return true;
}

static bool check_elements(api_ply_header *header) {
    for (api_ply_element *element = header->elements; element; element = element->next) {
        if (element->kind == API_PLY_EDGE &&
            !(api_ply_has(element, API_PLY_FROM) && api_ply_has(element, API_PLY_TO)))
            element->kind = API_PLY_OTHER;
        bool vertex = element->kind == API_PLY_VERTEX;
        bool face = element->kind == API_PLY_FACE || element->kind == API_PLY_STRIP;
        if (element->count &&
            ((vertex && !(api_ply_has(element, API_PLY_X) && api_ply_has(element, API_PLY_Y))) ||
             (face && !api_ply_has(element, API_PLY_INDICES)))) {
            header->scanner.at = element->name.data;
            return api_scan_fail(
                &header->scanner, "the element \"%.*s\" lacks %s; export the model as a plain PLY",
                API_SHOWN(element->name), vertex ? "the property x or y" : "the list vertex_indices");
        }
    }
    return true;
}

bool api_ply_read_header(api_reader *reader, api_ply_header *header) {
    api_scanner *scanner = &header->scanner;
    header->body = text_size(reader->file.content);
    if (!api_scan_begin(scanner, reader->context, &reader->scratch, "PLY",
                        (api_bytes){reader->file.content.data, header->body}))
        return false;
    for (bool more = api_scan_any_more(scanner); more; more = api_scan_next_line(scanner)) {
        api_bytes keyword = api_scan_word(scanner);
        if (api_word_is(keyword, "end_header"))
            return check_elements(header);
        if (!api_scan_check(scanner) || !read_line(reader, header, keyword))
            return false;
    }
    return api_scan_fail(scanner,
                         "the file is truncated, or its header has no \"end_header\"; upload all of it");
}
