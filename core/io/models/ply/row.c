#include "io/models/ply/row.h"

#include <inttypes.h>
#include <math.h>

#include "io/text/encoding.h"

io_ply_rows io_ply_rows_begin(io_reader *reader, io_ply_header *header) {
    return (io_ply_rows){
        .context = reader->context, .header = header, .file = reader->file.content, .at = header->body};
}

void io_ply_rows_end(io_ply_rows *rows) {
    fr_free(rows->indices.data);
    fr_free(rows->corner_uvs.data);
}

void io_ply_mark_row(io_ply_rows *rows) {
    const io_scanner *scanner = &rows->header->scanner;
    rows->context->place = rows->header->binary
                               ? (io_place){IO_AT_BYTE, rows->row_at}
                               : (io_place){IO_AT_LINE, io_text_line(scanner->text, scanner->at)};
}

static bool fail_as_truncated(io_ply_rows *rows, const io_ply_element *element) {
    rows->row_at = rows->file.size;
    rows->header->scanner.at = rows->header->scanner.end;
    return io_ply_fail(rows,
                       "the file is truncated: it ends before the %" PRIu64
                       " rows of \"%.*s\" that its header counts; upload all of it",
                       element->count, IO_SHOWN(element->name));
}

bool io_ply_begin_element(io_ply_rows *rows, const io_ply_element *element) {
    const io_ply_header *header = rows->header;
    size_t least = 0;
    for (const io_ply_property *each = element->properties; each; each = each->next)
        if (header->binary)
            least += io_ply_size(each->is_list ? each->count_type : each->type);
        else if (each->role < IO_PLY_UNUSED)
            least += 2;
    size_t left =
        header->binary ? rows->file.size - rows->at : (size_t)(header->scanner.end - header->scanner.at);
    memset(rows->values, 0, sizeof rows->values);
    rows->corner_uvs.size = 0;
    return element->count <= left / FR_MAX(least, 1) || fail_as_truncated(rows, element);
}

static inline uint64_t bits_at(const char *at, size_t size, bool big_endian) {
    uint64_t bits = 0;
    memcpy(&bits, at, size);
    return big_endian ? __builtin_bswap64(bits) >> (64 - 8 * size) : bits;
}

FR_INLINE double value_at(const char *at, io_ply_type type, bool big_endian) {
    union {
        uint32_t word;
        float single;
        uint64_t wide;
        double precise;
    } number;
    switch (type) {
    case IO_PLY_INT8:
        return (int8_t)*at;
    case IO_PLY_UINT8:
        return (uint8_t)*at;
    case IO_PLY_INT16:
        return (int16_t)bits_at(at, 2, big_endian);
    case IO_PLY_UINT16:
        return (uint16_t)bits_at(at, 2, big_endian);
    case IO_PLY_INT32:
        return (int32_t)bits_at(at, 4, big_endian);
    case IO_PLY_UINT32:
        return (uint32_t)bits_at(at, 4, big_endian);
    case IO_PLY_FLOAT32:
        number.word = (uint32_t)bits_at(at, 4, big_endian);
        return number.single;
    case IO_PLY_FLOAT64:
        number.wide = bits_at(at, 8, big_endian);
        return number.precise;
    case IO_PLY_INT64:
        return (double)(int64_t)bits_at(at, 8, big_endian);
    default:
        return (double)bits_at(at, 8, big_endian);
    }
}

/* Where a list's values go, emptied; NULL for one that is not used. */
static fr_buffer *list_for(io_ply_rows *rows, const io_ply_property *property) {
    if (property->role == IO_PLY_UNUSED)
        return NULL;
    fr_buffer *list = property->role == IO_PLY_INDICES ? &rows->indices : &rows->corner_uvs;
    list->size = 0;
    return list;
}

static bool is_count(double count) {
    return count >= 0 && count <= UINT32_MAX && count == (uint32_t)count;
}

static bool fail_for_length(io_ply_rows *rows, const io_ply_element *element, double length) {
    return io_ply_fail(rows, "a list of \"%.*s\" has the length %g; export the model again",
                       IO_SHOWN(element->name), length);
}

static bool read_binary_list(io_ply_rows *rows, const io_ply_element *element, const io_ply_property *property,
                             double length) {
    if (!is_count(length))
        return fail_for_length(rows, element, length);
    size_t count = (size_t)length;
    size_t size = io_ply_size(property->type);
    if (count * size > rows->file.size - rows->at)
        return fail_as_truncated(rows, element);
    const char *at = rows->file.data + rows->at;
    rows->at += count * size;
    fr_buffer *list = list_for(rows, property);
    double *values = list ? fr_buffer_extend(list, &rows->context->job, count * sizeof *values) : NULL;
    for (size_t i = 0; values && i < count; i++)
        values[i] = value_at(at + i * size, property->type, rows->header->big_endian);
    return !list || values;
}

static bool read_binary_row(io_ply_rows *rows, const io_ply_element *element) {
    rows->row_at = rows->at;
    for (const io_ply_property *each = element->properties; each; each = each->next) {
        io_ply_type type = each->is_list ? each->count_type : each->type;
        if (io_ply_size(type) > rows->file.size - rows->at)
            return fail_as_truncated(rows, element);
        double value = value_at(rows->file.data + rows->at, type, rows->header->big_endian);
        rows->at += io_ply_size(type);
        rows->values[each->role] = value;
        if (each->is_list && !read_binary_list(rows, element, each, value))
            return false;
    }
    return true;
}

/* Only geometry has to be there. */
static inline bool read_text_value(io_ply_rows *rows, const io_ply_property *property, double *value) {
    io_scanner *scanner = &rows->header->scanner;
    if (io_scan_number(scanner, value))
        return true;
    if (property->role < IO_PLY_UNUSED)
        return io_scan_expected(scanner, property->role <= IO_PLY_Z ? "a coordinate" : "a vertex index");
    rows->incomplete += io_scan_word(scanner).size == 0 || property->role != IO_PLY_UNUSED;
    *value = NAN;
    return true;
}

static bool read_text_list(io_ply_rows *rows, const io_ply_element *element, const io_ply_property *property,
                           double length) {
    fr_buffer *list = list_for(rows, property);
    if (!is_count(length) && property->role == IO_PLY_INDICES)
        return fail_for_length(rows, element, length);
    for (uint32_t left = is_count(length) ? (uint32_t)length : 0; left > 0; left--) {
        double unused;
        double *value = list ? fr_buffer_extend(list, &rows->context->job, sizeof *value) : &unused;
        if (!value || !read_text_value(rows, property, value))
            return false;
        if (isnan(*value) && !io_scan_more(&rows->header->scanner) && property->role != IO_PLY_INDICES)
            break;
    }
    return true;
}

/* A row is a line, which is what lets one lack a value without spoiling the next. */
static bool read_text_row(io_ply_rows *rows, const io_ply_element *element) {
    io_scanner *scanner = &rows->header->scanner;
    if (!io_scan_next_line(scanner))
        return fail_as_truncated(rows, element);
    if (element->kind == IO_PLY_OTHER)
        return true;
    for (const io_ply_property *each = element->properties; each; each = each->next)
        if (!io_scan_check(scanner) || !read_text_value(rows, each, &rows->values[each->role]) ||
            (each->is_list && !read_text_list(rows, element, each, rows->values[each->role])))
            return false;
    double extra;
    rows->overfull += io_scan_more(scanner) && io_scan_number(scanner, &extra);
    return true;
}

bool io_ply_read_row(io_ply_rows *rows, const io_ply_element *element) {
    return rows->header->binary ? read_binary_row(rows, element) : read_text_row(rows, element);
}

size_t io_ply_take_triangles(io_ply_rows *rows, const io_ply_property *list, uint32_t vertex_count,
                             uint32_t *indices, size_t most) {
    enum { ROW = 1 + 3 * sizeof(uint32_t) };
    if (io_ply_size(list->count_type) != 1 || (list->type != IO_PLY_INT32 && list->type != IO_PLY_UINT32))
        return 0;
    most = FR_MIN(most, (rows->file.size - rows->at) / ROW);
    size_t taken = 0;
    for (const char *row = rows->file.data + rows->at; taken < most; taken++, row += ROW) {
        bool plain = row[0] == 3;
        for (size_t i = 0; i < 3; i++) {
            indices[3 * taken + i] = (uint32_t)bits_at(row + 1 + 4 * i, 4, rows->header->big_endian);
            plain &= indices[3 * taken + i] < FR_MIN(vertex_count, INT32_MAX);
        }
        if (!plain)
            break;
    }
    rows->at += taken * ROW;
    return taken;
}

bool io_ply_finish_rows(io_ply_rows *rows) {
    io_scanner *scanner = &rows->header->scanner;
    double extra;
    if (rows->header->binary)
        return true;
    if (io_scan_next_line(scanner) && io_scan_number(scanner, &extra))
        return io_ply_fail(rows, "there are more rows than the header counts; export the model again");
    if (rows->incomplete)
        io_warn(rows->context, "the PLY's rows lack %zu of the values that its header lists", rows->incomplete);
    if (rows->overfull)
        io_warn(rows->context, "%zu of the PLY's rows have more values than its header lists", rows->overfull);
    return io_scan_finish(scanner);
}
