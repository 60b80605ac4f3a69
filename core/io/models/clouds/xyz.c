/* XYZ, PTS and CSV: a point a line, with whatever else the program saw fit to write beside it. */
#include <inttypes.h>
#include <math.h>

#include "io/models/clouds/cloud.h"
#include "io/models/clouds/table.h"
#include "io/models/formats.h"
#include "io/models/runs.h"
#include "io/text/encoding.h"
#include "math/srgb.h"
#include "math/vec.h"

enum { MAX_EXTRAS = 8, SAMPLED_ROWS = 4096, NO_TRIPLE = -1 };

typedef struct xyz {
    io_context *context;
    io_scanner scanner;
    io_table table;
    int columns[3 + MAX_EXTRAS]; /* x, y, z, and those that may be colours or normals */
    size_t extra_count;
    int color_at, normal_at; /* among the extras */
    size_t count;            /* of points */
    fr_buffer positions;     /* of fr_vec3 */
    fr_buffer extras;        /* floats, for each point */
    double color_scale;      /* that makes a byte of a channel */
    size_t skipped;          /* lines */
    const char *first_skipped;
    bool has_points_in_numbers;
} xyz;

/* Rows that start with a word, as an MTL's do, need a header or the file's name. JSON and XML hold rows too. */
static bool recognise(io_bytes content, io_bytes text) {
    (void)content;
    io_scanner start = io_scanner_of(text);
    io_table table;
    return io_scan_any_more(&start) && !strchr("{[<", *start.at) && io_table_survey(text, &table) &&
           (table.header.size || (table.mostly_points && table.columns[IO_TABLE_X] == 0));
}

static int take_named_triple(xyz *x, io_table_role role) {
    const int *columns = x->table.columns + role;
    if (columns[0] < 0 || columns[1] < 0 || columns[2] < 0)
        return NO_TRIPLE;
    memcpy(x->columns + 3 + x->extra_count, columns, 3 * sizeof *columns);
    x->extra_count += 3;
    return (int)x->extra_count - 3;
}

static void choose_columns(xyz *x) {
    memcpy(x->columns, x->table.columns, 3 * sizeof *x->columns);
    x->color_at = take_named_triple(x, IO_TABLE_RED);
    x->normal_at = take_named_triple(x, IO_TABLE_NX);
    size_t next = (size_t)x->columns[2] + 1;
    if (!x->table.header.size && next + 3 <= x->table.width)
        while (next < x->table.width && x->extra_count < MAX_EXTRAS)
            x->columns[3 + x->extra_count++] = (int)next++;
}

/* Each row has the table's width. */
static bool take_rows(void *user, const void *rows, size_t count) {
    xyz *x = user;
    fr_job *job = &x->context->job;
    x->count += count;
    if (x->count > x->context->limits.max_triangles)
        return io_count(x->context, x->count);
    double *position = fr_buffer_extend(&x->positions, job, count * sizeof(fr_vec3));
    float *extra = position ? fr_buffer_extend(&x->extras, job, count * x->extra_count * sizeof *extra) : NULL;
    for (const double *row = rows; extra && count > 0; count--, row += x->table.width) {
        for (size_t i = 0; i < 3; i++)
            *position++ = row[x->columns[i]];
        for (size_t i = 0; i < x->extra_count; i++)
            *extra++ = (float)row[x->columns[3 + i]];
    }
    return extra != NULL;
}

static bool read_cell(xyz *x, io_bytes cell, double *value) {
    io_number number = io_number_read(cell.data, cell.data + cell.size);
    if (!number.end || number.end != cell.data + cell.size)
        return false;
    x->scanner.at = cell.data;
    if (number.comma)
        io_scan_note_comma(&x->scanner, number.comma, number.end);
    else if (!x->has_points_in_numbers)
        x->has_points_in_numbers = memchr(cell.data, '.', cell.size) != NULL;
    *value = number.value;
    return true;
}

static bool refuse_row(xyz *x, const io_table_row *row, size_t column) {
    if (column >= row->count)
        return io_scan_fail(
            &x->scanner,
            "the line has %zu cells, and a coordinate should be in column %zu; upload all of the "
            "file, with one separator throughout",
            row->count, column + 1);
    return io_scan_fail(
        &x->scanner,
        "\"%.*s\" in column %zu is not a coordinate; save plain numbers, with decimal points and "
        "no separators of thousands",
        IO_SHOWN(row->cells[column]), column + 1);
}

/* An empty row, the count that starts each scan of a PTS, or the header once more. */
static bool is_filler(const xyz *x, io_bytes line, const io_table_row *row) {
    size_t filled = 0;
    for (size_t i = 0; i < FR_MIN(row->count, IO_TABLE_MAX_COLUMNS); i++)
        filled += row->cells[i].size > 0;
    io_scanner words = io_scanner_of(line);
    int64_t count;
    bool counts = io_scan_more(&words) && io_scan_digits(&words, &count) && !io_scan_more(&words) &&
                  line.data + line.size < x->scanner.end;
    return !filled || counts ||
           (line.size == x->table.header.size && memcmp(line.data, x->table.header.data, line.size) == 0);
}

static bool starts_as_number(io_bytes cell) {
    return cell.size && (io_is_digit(*cell.data) || (*cell.data && strchr("+-.\xE2", *cell.data)));
}

static bool read_line(xyz *x, io_bytes line) {
    io_table_row row;
    io_table_split(line, x->table.separator, &row);
    double values[IO_TABLE_MAX_COLUMNS];
    size_t numbers = 0, wrong = SIZE_MAX;
    bool numeric = false;
    for (size_t i = 0; i < 3 + x->extra_count; i++) {
        size_t column = (size_t)x->columns[i];
        values[column] = NAN;
        bool present = column < row.count, read = present && read_cell(x, row.cells[column], &values[column]);
        if (i >= 3)
            continue;
        numbers += read;
        numeric |= read || (present && starts_as_number(row.cells[column]));
        if (!read && (!present || row.cells[column].size))
            wrong = FR_MIN(wrong, column);
    }
    if (numbers == 3)
        return take_rows(x, values, 1);
    if (is_filler(x, line, &row))
        return true;
    x->scanner.at = line.data;
    if (numeric && wrong != SIZE_MAX)
        return refuse_row(x, &row, wrong);
    if (x->skipped++ == 0)
        x->first_skipped = line.data;
    return true;
}

static bool read_lines(xyz *x) {
    io_scanner *scanner = &x->scanner;
    const io_table *table = &x->table;
    bool runs = table->separator == ' ' && table->plain && table->width <= IO_RUN_MAX_COLUMNS;
    for (size_t i = 0; i < 3 + x->extra_count; i++)
        runs &= (size_t)x->columns[i] < table->width;
    for (const char *at = table->first_row; at < scanner->end;
         at = scanner->at + (scanner->at < scanner->end)) {
        const char *end = memchr(at, '\n', (size_t)(scanner->end - at));
        io_bytes line = {at, (size_t)((end ? end : scanner->end) - at)};
        if (!io_scan_check(scanner) || (!io_table_is_comment(line) && !read_line(x, line)))
            return false;
        scanner->at = line.data + line.size;
        if (runs && !io_scan_run(scanner, &(io_run){.columns = table->width, .take = take_rows, .user = x},
                                 &(uint64_t){UINT64_MAX}))
            return false;
    }
    if (x->skipped)
        io_warn(x->context, "XYZ: left out %zu lines that hold no whole point, the first of them line %" PRIu64,
                x->skipped, io_text_line(scanner->text, x->first_skipped));
    /* Programs turn to semicolons because the comma is taken. */
    scanner->decimal_comma |= table->separator == ';' && !x->has_points_in_numbers;
    return io_scan_finish(scanner);
}

/* What three extras in a row could be, judged by points from all over the file. */
typedef struct evidence {
    bool normal, color;
    bool last_is_constant; /* as an alpha is */
} evidence;

static evidence weigh(const xyz *x, size_t at) {
    const float *first = (const float *)x->extras.data + at;
    bool unit = true, whole = true, fraction = true, some = false, constant = true;
    for (size_t i = 0; i < x->count; i += x->count / SAMPLED_ROWS + 1) {
        const float *v = first + i * x->extra_count;
        float square = v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
        if (!(square > 0))
            continue;
        some = true;
        unit &= fabsf(square - 1) < 0.04F;
        constant &= v[2] == first[2];
        for (int k = 0; k < 3; k++) {
            whole &= v[k] >= 0 && v[k] <= UINT16_MAX && v[k] == floorf(v[k]);
            fraction &= v[k] >= 0 && v[k] <= 1;
        }
    }
    return (evidence){some && unit, some && (whole || fraction), constant};
}

/* Without a header, a normal has unit length. A colour comes before or after it, and may follow an intensity.
 */
static void guess_triples(xyz *x) {
    int count = (int)x->extra_count;
    for (int at = count - 3; at >= 0 && x->normal_at == NO_TRIPLE; at--)
        if (weigh(x, (size_t)at).normal)
            x->normal_at = at;
    int start = x->normal_at == NO_TRIPLE || x->normal_at >= 3 ? 0 : x->normal_at + 3;
    int end = x->normal_at >= 3 ? x->normal_at : count;
    if (end - start < 3)
        return;
    evidence first = weigh(x, (size_t)start),
             second = end - start > 3 ? weigh(x, (size_t)start + 1) : (evidence){0};
    if (second.color && (!first.color || (end - start == 4 && !second.last_is_constant)))
        x->color_at = start + 1;
    else if (first.color)
        x->color_at = start;
}

static const float *extras_of(const xyz *x, size_t point) {
    return (const float *)x->extras.data + point * x->extra_count;
}

static bool is_finite_triple(const float *triple) {
    return isfinite(triple[0]) && isfinite(triple[1]) && isfinite(triple[2]);
}

/* They may run to 1, 255 or 65535. Returns how many are missing. */
static size_t survey_colors(xyz *x) {
    bool over_one = false, over_byte = false;
    size_t missing = 0;
    for (size_t i = 0; i < x->count; i++) {
        const float *rgb = extras_of(x, i) + x->color_at;
        missing += !is_finite_triple(rgb);
        FR_UNROLL
        for (int channel = 0; channel < 3; channel++) {
            over_one |= rgb[channel] >= 2 && isfinite(rgb[channel]);
            over_byte |= rgb[channel] > 255 && isfinite(rgb[channel]);
        }
    }
    x->color_scale = over_byte ? 1 / 257.0 : over_one ? 1 : 255;
    return missing;
}

static void get_positions(const void *user, size_t first, size_t count, fr_vec3 *positions) {
    memcpy(positions, (const fr_vec3 *)((const xyz *)user)->positions.data + first, count * sizeof *positions);
}

static void get_normals(const void *user, size_t first, size_t count, float *normals) {
    const xyz *x = user;
    for (size_t i = 0; i < count; i++)
        memcpy(normals + 3 * i, extras_of(x, first + i) + x->normal_at, sizeof(float[3]));
}

/* As bytes, they are made linear by a table. */
static void get_colors(const void *user, size_t first, size_t count, fr_color *colors) {
    const xyz *x = user;
    const float *from_byte = fr_linear_from_byte();
    for (size_t i = 0; i < count; i++) {
        const float *rgb = extras_of(x, first + i) + x->color_at;
        float linear[3];
        FR_UNROLL
        for (int channel = 0; channel < 3; channel++)
            linear[channel] = from_byte[(int)fr_clamp(rgb[channel] * x->color_scale + 0.5, 0, 255)];
        colors[i] = is_finite_triple(rgb) ? (fr_color){linear[0], linear[1], linear[2], 1}
                                          : fr_default_appearance.color;
    }
}

/* Nothing but a header can tell a point's number from its x. */
static void warn_of_numbering(const xyz *x) {
    const fr_vec3 *positions = x->positions.data;
    bool numbered = x->count > 3 && (size_t)x->columns[2] + 1 < x->table.width;
    for (size_t i = 1; numbered && i < x->count; i++)
        numbered = positions[i].x == positions[i - 1].x + 1;
    if (numbered)
        io_warn(x->context, "XYZ: the first column was read as x, though it may only number the points; add a "
                            "first line that names the columns, such as \"id x y z\"");
}

static bool read_xyz(io_reader *reader) {
    xyz x = {.context = reader->context};
    if (!io_scan_begin(&x.scanner, reader->context, &reader->scratch, "XYZ", reader->file.content))
        return false;
    if (!io_table_survey(x.scanner.text, &x.table))
        return io_scan_fail(&x.scanner,
                            "none of the first lines has three numbers; save x, y and z on a line for "
                            "each point, with spaces, tabs, commas or semicolons between them");
    choose_columns(&x);
    if (!read_lines(&x)) {
        fr_free(x.positions.data);
        fr_free(x.extras.data);
        return false;
    }
    if (!x.table.header.size) {
        guess_triples(&x);
        warn_of_numbering(&x);
    }
    if (x.color_at != NO_TRIPLE)
        io_reader_warn_of_grey(reader, survey_colors(&x));
    fr_cloud cloud = {x.count,
                      get_positions,
                      x.normal_at != NO_TRIPLE ? get_normals : NULL,
                      x.color_at != NO_TRIPLE ? get_colors : NULL,
                      .user = &x,
                      .spent = {x.positions.data, x.extras.data}};
    return io_add_cloud(reader, cloud, &fr_default_appearance, false);
}

const io_model_format io_xyz_format = {.name = "xyz", .z_up = true, .recognise = recognise, .read = read_xyz};
