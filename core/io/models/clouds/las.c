/* ASPRS LAS 1.0 to 1.4, the format of laser scans: a header, and records of one size. */
#include <inttypes.h>

#include "io/byte_order.h"
#include "io/models/clouds/cloud.h"
#include "io/models/formats.h"
#include "math/srgb.h"

/* Places in the header. */
enum {
    MINOR_VERSION_AT = 25,
    HEADER_SIZE_AT = 94,
    POINTS_START_AT = 96,
    RECORD_COUNT_AT = 100, /* of those between the header and the points */
    FORMAT_AT = 104,
    RECORD_SIZE_AT = 105,
    LEGACY_COUNT_AT = 107,
    SCALE_AT = 131,
    OFFSET_AT = 155,
    SMALLEST_HEADER = 227,
    COUNT_AT = 247 /* since 1.4 */
};

enum { COMPRESSED = 0xC0 }; /* the bits that LAZ sets in the format */

/* By point format. Every record starts with x, y and z. */
static const struct {
    uint8_t size, color_at;
} LAYOUTS[] = {{20, 0}, {28, 0},  {26, 20}, {34, 28}, {57, 0}, {63, 28},
               {30, 0}, {36, 30}, {38, 30}, {59, 0},  {67, 30}};

typedef struct records {
    const char *first;
    size_t count, size, color_at;
    double scale[3], offset[3];
    int color_shift; /* that makes a byte of a channel */
} records;

static bool recognise(io_bytes content, io_bytes text) {
    (void)text;
    return io_bytes_start_with(content, "LASF") &&
           !(content.size > FORMAT_AT && content.data[FORMAT_AT] & COMPRESSED);
}

static uint64_t declared_count(const char *header, size_t header_size) {
    uint64_t count = 0;
    if (header[MINOR_VERSION_AT] >= 4 && header_size >= COUNT_AT + sizeof count)
        memcpy(&count, header + COUNT_AT, sizeof count);
    return count ? count : io_get_little(header + LEGACY_COUNT_AT, 4);
}

static bool read_header(io_context *context, io_bytes content, records *points) {
    const char *header = content.data;
    size_t start = content.size < SMALLEST_HEADER ? SIZE_MAX : io_get_little(header + POINTS_START_AT, 4);
    if (start > content.size)
        return io_fail_at_byte(context, IO_UNREADABLE, content.size,
                               "LAS: the file is truncated before its points; upload all of it");
    size_t header_size = io_get_little(header + HEADER_SIZE_AT, 2);
    if (header_size < SMALLEST_HEADER || start < header_size)
        return io_fail_at_byte(
            context, IO_UNREADABLE, HEADER_SIZE_AT,
            "LAS: a header of %zu bytes cannot have its points at byte %zu; export the scan again", header_size,
            start);
    size_t format = (uint8_t)header[FORMAT_AT];
    if (format >= FR_COUNT(LAYOUTS))
        return io_fail_at_byte(context, IO_UNSUPPORTED_FORMAT, FORMAT_AT,
                               "LAS: point format %zu is not supported; export the scan in one from 0 to 10",
                               format);
    *points = (records){header + start, .size = io_get_little(header + RECORD_SIZE_AT, 2),
                        .color_at = LAYOUTS[format].color_at};
    if (points->size < LAYOUTS[format].size)
        return io_fail_at_byte(context, IO_UNREADABLE, RECORD_SIZE_AT,
                               "LAS: %zu bytes are too few for a point of format %zu; export the scan again",
                               points->size, format);
    uint64_t count = declared_count(header, header_size);
    size_t present = (content.size - start) / points->size;
    if (count > present)
        return io_fail_at_byte(context, IO_UNREADABLE, content.size,
                               "LAS: the file is truncated: it holds %zu of its %" PRIu64
                               " points; upload all of it",
                               present, count);
    points->count = (size_t)count;
    memcpy(points->scale, header + SCALE_AT, sizeof points->scale);
    memcpy(points->offset, header + OFFSET_AT, sizeof points->offset);
    return true;
}

/* By EPSG's code for ProjLinearUnitsGeoKey, in a directory of GeoTIFF's keys. */
static const char *units_of_keys(io_bytes keys) {
    enum { KEY_SIZE = 8, LINEAR_UNITS = 3076, METER = 9001, FOOT, SURVEY_FOOT };
    for (size_t at = KEY_SIZE; at + KEY_SIZE <= keys.size; at += KEY_SIZE) {
        uint32_t code = io_get_little(keys.data + at + 6, 2);
        if (io_get_little(keys.data + at, 4) == LINEAR_UNITS)
            return code == METER ? "meter" : code == FOOT || code == SURVEY_FOOT ? "foot" : NULL;
    }
    return NULL;
}

/* In well-known text, a projected system gives its unit after the parameters of its projection. */
static const char *units_of_text(io_bytes text) {
    const char *end = text.data + text.size, *at = memmem(text.data, text.size, "PROJECTION[", 11);
    at = at ? memmem(at, (size_t)(end - at), "UNIT[", 5) : NULL;
    const char *comma = at ? memchr(at, ',', (size_t)(end - at)) : NULL;
    if (!comma)
        return NULL;
    io_bytes name = {at, (size_t)(comma - at)};
    if (memmem(name.data, name.size, "oot", 3) || memmem(name.data, name.size, "eet", 3))
        return "foot";
    return io_bytes_start_in_any_case(name, "UNIT[\"met") ? "meter" : NULL;
}

/* From the records that follow the header. */
static const char *find_units(const char *header, const char *end) {
    enum { ID_AT = 18, SIZE_AT = 20, RECORD_HEADER = 54, KEYS = 34735, TEXT = 2112 };
    const char *at = header + io_get_little(header + HEADER_SIZE_AT, 2), *units = NULL;
    for (uint32_t left = io_get_little(header + RECORD_COUNT_AT, 4);
         !units && left && end - at >= RECORD_HEADER; left--) {
        io_bytes data = {at + RECORD_HEADER,
                         FR_MIN(io_get_little(at + SIZE_AT, 2), (size_t)(end - at) - RECORD_HEADER)};
        uint32_t id = memcmp(at + 2, "LASF_Projection", 15) == 0 ? io_get_little(at + ID_AT, 2) : 0;
        units = id == KEYS ? units_of_keys(data) : id == TEXT ? units_of_text(data) : NULL;
        at = data.data + data.size;
    }
    return units;
}

static void get_positions(const void *user, size_t first, size_t count, fr_vec3 *positions) {
    const records points = *(const records *)user;
    for (size_t i = 0; i < count; i++) {
        int32_t steps[3];
        memcpy(steps, points.first + (first + i) * points.size, sizeof steps);
        positions[i] = (fr_vec3){steps[0] * points.scale[0] + points.offset[0],
                                 steps[1] * points.scale[1] + points.offset[1],
                                 steps[2] * points.scale[2] + points.offset[2]};
    }
}

static void get_colors(const void *user, size_t first, size_t count, fr_color *colors) {
    const records points = *(const records *)user;
    const float *linear = fr_linear_from_byte();
    int shift = points.color_shift;
    for (size_t i = 0; i < count; i++) {
        uint16_t rgb[3];
        memcpy(rgb, points.first + (first + i) * points.size + points.color_at, sizeof rgb);
        colors[i] = (fr_color){linear[rgb[0] >> shift], linear[rgb[1] >> shift], linear[rgb[2] >> shift], 1};
    }
}

/* Colours should fill 16 bits, but many programs write bytes, and a scan without a camera leaves them 0. */
static bool survey_colors(fr_job *job, records *points, bool *present) {
    unsigned bits = 0;
    for (size_t i = 0; points->color_at && bits <= UINT8_MAX && i < points->count; i++) {
        if (!fr_job_check_at(job, i))
            return false;
        uint16_t rgb[3];
        memcpy(rgb, points->first + i * points->size + points->color_at, sizeof rgb);
        bits |= rgb[0] | rgb[1] | rgb[2];
    }
    points->color_shift = bits > UINT8_MAX ? 8 : 0;
    *present = bits != 0;
    return true;
}

static bool read_las(io_reader *reader) {
    records points;
    if (!read_header(reader->context, reader->file.content, &points))
        return false;
    reader->model->up = "z";
    reader->model->units = find_units(reader->file.content.data, points.first);
    bool colored;
    if (!survey_colors(&reader->context->job, &points, &colored))
        return false;
    fr_cloud cloud = {points.count, get_positions, .get_colors = colored ? get_colors : NULL, .user = &points};
    return io_add_cloud(reader, cloud, &fr_default_appearance, false);
}

const io_model_format io_las_format = {.name = "las", .z_up = true, .recognise = recognise, .read = read_las};
