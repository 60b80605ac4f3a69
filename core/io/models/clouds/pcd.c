/* The Point Cloud Library's PCD: text, binary records, or binary columns compressed with LZF. */
#include <inttypes.h>
#include <lzf.h>
#include <math.h>

#include "io/byte_order.h"
#include "io/models/clouds/cloud.h"
#include "io/models/clouds/pcd_header.h"
#include "io/models/formats.h"
#include "io/models/runs.h"
#include "math/srgb.h"

enum { HEAD = 64 << 10 };
enum { LZF_MAX_EXPANSION = 88 }; /* three bytes can stand for 264 */

/* Where the values of one field are. */
typedef struct column {
    const char *first; /* NULL if the file has no such field */
    size_t stride;
    char type; /* these two as in io_pcd_field */
    size_t size;
} column;

typedef struct pcd {
    io_reader *reader;
    io_context *context;
    io_scanner scanner;
    io_pcd_header header;
    column columns[IO_PCD_ROLES];
    char *block;  /* from fr_alloc, if the columns are not in the file itself */
    size_t count; /* of the rows of text that are read */
} pcd;

/* ---- From the columns to the cloud -------------------------------------------------------------------- */

static double value_at(column values, const char *at) {
    union {
        uint64_t bits;
        double number;
    } value = {0};
    if (values.size == sizeof value)
        memcpy(&value, at, sizeof value);
    else
        value.bits = io_get_little(at, values.size);
    if (values.type != 'I')
        return values.type == 'F' ? value.number : (double)value.bits;
    uint64_t sign = (uint64_t)1 << (8 * FR_MAX(values.size, 1) - 1);
    return (double)(int64_t)((value.bits ^ sign) - sign);
}

/* From three columns in a row. */
static void get_triples(const column *columns, size_t first, size_t count, double *triples) {
    for (size_t axis = 0; axis < 3; axis++) {
        column values = columns[axis];
        const char *start = values.first + first * values.stride;
        if (values.type == 'F' && values.size == sizeof(float))
            for (size_t i = 0; i < count; i++) {
                float narrow;
                memcpy(&narrow, start + i * values.stride, sizeof narrow);
                triples[3 * i + axis] = narrow;
            }
        else
            for (size_t i = 0; i < count; i++)
                triples[3 * i + axis] = value_at(values, start + i * values.stride);
    }
}

static void get_positions(const void *user, size_t first, size_t count, fr_vec3 *positions) {
    get_triples(((const pcd *)user)->columns + IO_PCD_X, first, count, (double *)positions);
}

/* PCL gives NaN to a point with too few neighbours, which is no fault of the file. */
static void get_normals(const void *user, size_t first, size_t count, float *normals) {
    for (size_t i = 0; i < count; i++) {
        double triple[3];
        get_triples(((const pcd *)user)->columns + IO_PCD_NX, first + i, 1, triple);
        for (size_t axis = 0; axis < 3; axis++)
            normals[3 * i + axis] = isfinite(triple[axis]) ? (float)triple[axis] : 0;
    }
}

/* The fourth byte is an alpha that most programs leave 0, and that PCL's own viewer ignores. */
static void get_colors(const void *user, size_t first, size_t count, fr_color *colors) {
    column packed = ((const pcd *)user)->columns[IO_PCD_RGB];
    const float *linear = fr_linear_from_byte();
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bgr = (const uint8_t *)packed.first + (first + i) * packed.stride;
        colors[i] = (fr_color){linear[bgr[2]], linear[bgr[1]], linear[bgr[0]], 1};
    }
}

/* ---- From the file to the columns --------------------------------------------------------------------- */

/* Text is read into columns of doubles, and one of packed colours. */
static bool make_columns(pcd *p) {
    uint64_t count = p->header.points;
    if (count > p->context->limits.max_triangles)
        return io_count(p->context, count);
    size_t sizes[IO_PCD_ROLES], total = 0;
    for (int role = 0; role < IO_PCD_ROLES; role++)
        total += sizes[role] = !p->header.fields[role].type ? 0 : role == IO_PCD_RGB ? 4 : sizeof(double);
    char *next = p->block = fr_alloc(&p->context->job, count, total);
    for (int role = 0; next && role < IO_PCD_ROLES; next += count * sizes[role++])
        p->columns[role] = (column){sizes[role] ? next : NULL, sizes[role], 'F', sizes[role]};
    return p->block != NULL;
}

static uint32_t bits_of_text(char type, double value) {
    if (type != 'F')
        return fabs(value) <= UINT32_MAX ? (uint32_t)(int64_t)value : 0;
    float narrow = (float)value;
    uint32_t bits;
    memcpy(&bits, &narrow, sizeof bits);
    return bits;
}

static bool take_rows(void *user, const void *rows, size_t count) {
    pcd *p = user;
    size_t width = p->header.columns;
    for (int role = 0; role < IO_PCD_ROLES; role++) {
        io_pcd_field field = p->header.fields[role];
        const double *values = (const double *)rows + field.column;
        void *to = (void *)p->columns[role].first;
        for (size_t i = 0, point = p->count; to && i < count; i++, point++)
            if (role == IO_PCD_RGB)
                ((uint32_t *)to)[point] = bits_of_text(field.type, values[i * width]);
            else
                ((double *)to)[point] = values[i * width];
    }
    p->count += count;
    return true;
}

static bool read_text(pcd *p) {
    io_scanner *scanner = &p->scanner;
    size_t columns = p->header.columns;
    if (p->header.points > (size_t)(scanner->end - scanner->at) / 2 / columns) {
        scanner->at = scanner->end;
        return io_scan_expected(scanner, "more points");
    }
    double *row = io_reader_alloc(p->reader, columns, sizeof *row);
    if (!row || !make_columns(p))
        return false;
    for (uint64_t left = p->header.points; left > 0;) {
        do
            io_scan_next_line(scanner);
        while (scanner->at < scanner->end && *scanner->at == '#');
        for (size_t i = 0; i < columns; i++)
            if (!io_scan_number(scanner, &row[i]))
                return io_scan_expected(scanner, "a point's value");
        take_rows(p, row, 1);
        left--;
        io_scan_more(scanner);
        if (!io_scan_check(scanner) ||
            (columns <= IO_RUN_MAX_COLUMNS &&
             !io_scan_run(scanner, &(io_run){.columns = columns, .take = take_rows, .user = p}, &left)))
            return false;
    }
    if (io_scan_next_line(scanner) && io_scan_number(scanner, row))
        io_warn(p->context, "PCD: left out the rows after the %zu points that the header counts", p->count);
    return io_scan_finish(scanner);
}

/* Compressed data hold one field after another, and plain data one point after another. */
static void find_columns(pcd *p, const char *data, bool by_field) {
    for (int role = 0; role < IO_PCD_ROLES; role++) {
        io_pcd_field field = p->header.fields[role];
        size_t start = field.offset * (by_field ? p->header.points : FR_MIN(p->header.points, 1));
        if (field.type)
            p->columns[role] =
                (column){data + start, by_field ? field.size * field.count : p->header.point_size, field.type,
                         field.size};
    }
}

static bool refuse_truncated(pcd *p) {
    return io_fail_at_byte(p->context, IO_UNREADABLE, p->reader->file.content.size,
                           "PCD: the file is truncated: it is too short for its %" PRIu64
                           " points; upload all of it",
                           p->header.points);
}

/* The data start with their packed and their unpacked size. */
static bool read_compressed(pcd *p, io_bytes data) {
    if (data.size < 8 || io_get_little(data.data, 4) > data.size - 8)
        return refuse_truncated(p);
    size_t packed = io_get_little(data.data, 4), size = io_get_little(data.data + 4, 4);
    size_t at = (size_t)(data.data - p->scanner.text.data);
    if (size / p->header.point_size != p->header.points || size > LZF_MAX_EXPANSION * packed)
        return io_fail_at_byte(p->context, IO_UNREADABLE, at,
                               "PCD: %zu bytes that unpack to %zu cannot be %" PRIu64
                               " points; export the cloud again",
                               packed, size, p->header.points);
    if (!(p->block = fr_alloc(&p->context->job, size, 1)))
        return false;
    find_columns(p, p->block, true);
    return !size || lzf_decompress(data.data + 8, (unsigned)packed, p->block, (unsigned)size) == size ||
           io_fail_at_byte(p->context, IO_UNREADABLE, at,
                           "PCD: the compressed data are damaged; export the cloud again");
}

static bool read_points(pcd *p) {
    if (p->header.encoding == IO_PCD_ASCII)
        return read_text(p);
    const char *start = p->scanner.at + (p->scanner.at < p->scanner.end);
    io_bytes data = {start, (size_t)(p->scanner.end - start)};
    if (p->header.encoding == IO_PCD_COMPRESSED)
        return read_compressed(p, data);
    if (p->header.points > data.size / p->header.point_size)
        return refuse_truncated(p);
    find_columns(p, data.data, false);
    return true;
}

/* Decoding the text would spoil binary points. */
static bool begin_scanning(io_reader *reader, io_scanner *scanner) {
    io_bytes head = {reader->file.content.data, FR_MIN(reader->file.content.size, HEAD)};
    if (!memmem(head.data, head.size, "binary", 6) && !memmem(head.data, head.size, "BINARY", 6))
        return io_scan_begin(scanner, reader->context, &reader->scratch, "PCD", reader->file.content);
    *scanner = io_scanner_of(reader->file.content);
    scanner->context = reader->context;
    scanner->format = "PCD";
    return true;
}

/* The format names no up. A depth camera looks along +z with y down, and all that it sees is within about 50
 * degrees of that. Other sensors, and maps, have z up. */
static bool is_from_camera(const pcd *p) {
    const double *eye = p->header.viewpoint;
    for (size_t i = 0; i < p->header.points; i++) {
        fr_vec3 point;
        get_positions(p, i, 1, &point);
        double reach = 1.2 * (point.z - eye[2]);
        if (fabs(point.x - eye[0]) >= reach || fabs(point.y - eye[1]) >= reach)
            return false;
    }
    return true;
}

static bool read_pcd(io_reader *reader) {
    pcd p = {reader, .context = reader->context};
    if (!begin_scanning(reader, &p.scanner) || !io_pcd_read_header(&p.scanner, &p.header) || !read_points(&p)) {
        fr_free(p.block);
        return false;
    }
    reader->model->up = is_from_camera(&p) ? "-y" : NULL;
    const column *normal = p.columns + IO_PCD_NX;
    fr_cloud cloud = {p.header.points,
                      get_positions,
                      normal[0].first && normal[1].first && normal[2].first ? get_normals : NULL,
                      p.columns[IO_PCD_RGB].first ? get_colors : NULL,
                      .user = &p,
                      .has_gaps = true,
                      .spent = {p.block}};
    return io_add_cloud(reader, cloud, &fr_default_appearance, false);
}

const io_model_format io_pcd_format = {
    .name = "pcd", .z_up = true, .recognise = io_pcd_recognise, .read = read_pcd};
