/* The Point Cloud Library's PCD: text, binary records, or binary columns compressed with LZF. */
#include <inttypes.h>
#include <lzf.h>
#include <math.h>

#include "io/byte_order.h"
#include "io/models/clouds/pcd_header.h"
#include "io/models/formats.h"
#include "io/models/mesh_builder.h"
#include "io/models/runs.h"
#include "math/srgb.h"

enum { HEAD = 64 << 10 };
enum { LZF_MAX_EXPANSION = 88 }; /* three bytes can stand for 264 */

typedef struct pcd {
    io_context *context;
    io_scanner scanner;
    io_pcd_header header;
    io_mesh_builder *builder;
    double *positions;
    float *normals;   /* or NULL */
    fr_color *colors; /* or NULL */
    const float *linear;
    size_t count; /* of the rows of text that are read */
} pcd;

/* For a count that the file's size has been found to allow. */
static bool make_room(pcd *p) {
    const io_pcd_field *fields = p->header.fields;
    uint64_t count = p->header.points;
    if (count > p->context->limits.max_triangles)
        return io_count(p->context, count);
    bool wanted[IO_ATTRIBUTES] = {[IO_POSITION] = true,
                                  [IO_NORMAL] = fields[IO_PCD_NX].type && fields[IO_PCD_NX + 1].type &&
                                                fields[IO_PCD_NX + 2].type,
                                  [IO_COLOR] = fields[IO_PCD_RGB].type};
    fr_buffer *pools = p->builder->pools;
    for (int i = 0; i < IO_ATTRIBUTES; i++)
        if (wanted[i] && !fr_buffer_extend(&pools[i], &p->context->job, count * io_builder_row_size(i)))
            return false;
    p->positions = pools[IO_POSITION].data;
    p->normals = pools[IO_NORMAL].data;
    p->colors = pools[IO_COLOR].data;
    return true;
}

/* The top byte is an alpha that most programs leave 0, and that PCL's own viewer ignores. */
static fr_color unpack_color(const pcd *p, uint32_t bits) {
    return (fr_color){p->linear[bits >> 16 & 255], p->linear[bits >> 8 & 255], p->linear[bits & 255], 1};
}

/* PCL gives NaN to a point with too few neighbours, which is no fault of the file. */
static float normal_part(double value) {
    return isfinite(value) ? (float)value : 0;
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
    const io_pcd_field *fields = p->header.fields;
    for (const double *row = rows; count > 0; count--, row += p->header.columns, p->count++) {
        for (size_t axis = 0; axis < 3; axis++) {
            p->positions[3 * p->count + axis] = row[fields[IO_PCD_X + axis].column];
            if (p->normals)
                p->normals[3 * p->count + axis] = normal_part(row[fields[IO_PCD_NX + axis].column]);
        }
        if (p->colors)
            p->colors[p->count] =
                unpack_color(p, bits_of_text(fields[IO_PCD_RGB].type, row[fields[IO_PCD_RGB].column]));
    }
    return true;
}

static bool read_text(pcd *p) {
    io_scanner *scanner = &p->scanner;
    size_t columns = p->header.columns;
    if (p->header.points > (size_t)(scanner->end - scanner->at) / 2 / columns) {
        scanner->at = scanner->end;
        return io_scan_expected(scanner, "more points");
    }
    double *row = io_reader_alloc(p->builder->reader, columns, sizeof *row);
    if (!row || !make_room(p))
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

static inline double value_at(const io_pcd_field *field, const char *at) {
    if (field->type == 'F' && field->size == sizeof(float)) {
        float narrow;
        memcpy(&narrow, at, sizeof narrow);
        return narrow;
    }
    union {
        uint64_t bits;
        double number;
    } value = {0};
    memcpy(&value, at, field->size);
    if (field->type != 'I')
        return field->type == 'F' ? value.number : (double)value.bits;
    uint64_t sign = (uint64_t)1 << (8 * field->size - 1);
    return (double)(int64_t)((value.bits ^ sign) - sign);
}

/* Compressed data hold one field after another, and plain data one point after another. */
static bool read_binary(pcd *p, const char *data, bool by_field) {
    const io_pcd_field *fields = p->header.fields;
    const char *first[IO_PCD_ROLES];
    size_t stride[IO_PCD_ROLES];
    for (int role = 0; role < IO_PCD_ROLES; role++) {
        first[role] = data + fields[role].offset * (by_field ? p->header.points : FR_MIN(p->header.points, 1));
        stride[role] = by_field ? fields[role].size * fields[role].count : p->header.point_size;
    }
    if (!make_room(p))
        return false;
    for (size_t i = 0; i < p->header.points; i++) {
        if (!fr_job_check_at(&p->context->job, i))
            return false;
        for (int role = IO_PCD_X; role < IO_PCD_NX; role++)
            p->positions[3 * i + role] = value_at(&fields[role], first[role] + i * stride[role]);
        for (int role = IO_PCD_NX; p->normals && role < IO_PCD_RGB; role++)
            p->normals[3 * i + role - IO_PCD_NX] =
                normal_part(value_at(&fields[role], first[role] + i * stride[role]));
        if (p->colors)
            p->colors[i] = unpack_color(p, io_get_little(first[IO_PCD_RGB] + i * stride[IO_PCD_RGB], 3));
    }
    return true;
}

static bool refuse_truncated(pcd *p) {
    return io_fail_at_byte(p->context, IO_UNREADABLE, p->builder->reader->file.content.size,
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
    char *columns = fr_alloc(&p->context->job, size, 1);
    bool ok = columns &&
              (!size || lzf_decompress(data.data + 8, (unsigned)packed, columns, (unsigned)size) == size ||
               io_fail_at_byte(p->context, IO_UNREADABLE, at,
                               "PCD: the compressed data are damaged; export the cloud again")) &&
              read_binary(p, columns, true);
    fr_free(columns);
    return ok;
}

static bool read_points(pcd *p) {
    if (p->header.encoding == IO_PCD_ASCII)
        return read_text(p);
    const char *start = p->scanner.at + (p->scanner.at < p->scanner.end);
    io_bytes data = {start, (size_t)(p->scanner.end - start)};
    if (p->header.encoding == IO_PCD_COMPRESSED)
        return read_compressed(p, data);
    return p->header.points <= data.size / p->header.point_size ? read_binary(p, data.data, false)
                                                                : refuse_truncated(p);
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
        const double *point = p->positions + 3 * i;
        double reach = 1.2 * (point[2] - eye[2]);
        if (fabs(point[0] - eye[0]) >= reach || fabs(point[1] - eye[1]) >= reach)
            return false;
    }
    return true;
}

static bool read_pcd(io_reader *reader) {
    pcd p = {reader->context, .builder = io_builder_create(reader), .linear = fr_linear_from_byte()};
    const io_builder_part *part = p.builder ? io_builder_add_part(p.builder) : NULL;
    if (!part || !begin_scanning(reader, &p.scanner) || !io_pcd_read_header(&p.scanner, &p.header))
        return false;
    p.builder->has_gaps = true;
    if (!read_points(&p))
        return false;
    reader->model->up = is_from_camera(&p) ? "-y" : NULL;
    return io_builder_build_cloud(p.builder, part, &reader->instances);
}

const io_model_format io_pcd_format = {
    .name = "pcd", .z_up = true, .recognise = io_pcd_recognise, .read = read_pcd};
