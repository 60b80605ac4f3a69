#include "io/models/clouds/pcd_header.h"

enum { LINES_TO_RECOGNISE = 64, MAX_VALUES = 1 << 20 };

enum { VERSION, FIELDS, COLUMNS, SIZE, TYPE, COUNT, WIDTH, HEIGHT, VIEWPOINT, POINTS, DATA, KEYWORDS };
static const char *const keywords[] = {"version", "fields", "columns",   "size",   "type", "count",
                                       "width",   "height", "viewpoint", "points", "data", NULL};

bool io_pcd_recognise(io_bytes content, io_bytes text) {
    (void)content;
    if (io_bytes_start_with(text, "# .PCD"))
        return true;
    io_scanner scanner = io_scanner_of(text);
    bool more = io_scan_any_more(&scanner);
    for (int line = 0; more && line < LINES_TO_RECOGNISE; line++, more = io_scan_next_line(&scanner)) {
        int keyword = *scanner.at == '#' ? VERSION : io_word_among(io_scan_word(&scanner), keywords);
        if (keyword != VERSION)
            return keyword == FIELDS || keyword == COLUMNS;
    }
    return false;
}

static int role_of(io_bytes name) {
    static const char *const names[] = {"x", "y", "z", "normal_x", "normal_y", "normal_z", "rgb", "rgba", NULL};
    int role = io_word_among(name, names);
    return FR_MIN(role, IO_PCD_RGB);
}

/* Leaves the value alone if the header has no such line. */
static bool read_whole(io_scanner *line, const char *what, uint64_t most, uint64_t *value) {
    if (!line->at)
        return true;
    io_scanner before = *line;
    int64_t number;
    if (!io_scan_more(line) || !io_scan_digits(line, &number) || !io_scan_is_boundary(line, line->at) ||
        number < 0 || (uint64_t)number > most)
        return io_scan_expected(&before, what);
    *value = (uint64_t)number;
    return true;
}

/* Takes a word from each of the three lines. Without them, a field is one float. */
static bool read_field(io_scanner lines[KEYWORDS], io_pcd_field *field) {
    uint64_t size = sizeof(float), count = 1;
    if (!read_whole(&lines[SIZE], "a field's size", sizeof(double), &size) ||
        !read_whole(&lines[COUNT], "a field's count", MAX_VALUES, &count))
        return false;
    io_scanner before = lines[TYPE];
    int type = before.at ? io_word_among(io_scan_word(&lines[TYPE]), (const char *[]){"f", "i", "u", NULL}) : 0;
    if (type < 0)
        return io_scan_expected(&before, "a field's type");
    *field = (io_pcd_field){"FIU"[type], size, .count = count};
    return true;
}

static bool is_readable(io_pcd_field field, int role) {
    if (role == IO_PCD_RGB)
        return field.size == 4;
    return field.size == 4 || field.size == 8 || (field.type != 'F' && (field.size == 1 || field.size == 2));
}

static bool read_fields(io_scanner lines[KEYWORDS], io_pcd_header *header) {
    io_scanner *names = &lines[FIELDS];
    while (io_scan_more(names)) {
        io_bytes name = io_scan_word(names);
        io_pcd_field field;
        if (!io_scan_check(names) || !read_field(lines, &field))
            return false;
        int role = role_of(name);
        field.offset = header->point_size;
        field.column = header->columns;
        if (role >= 0 && field.count && !is_readable(field, role))
            return io_scan_fail(names,
                                "the field %.*s cannot be of type %c and size %zu; export the cloud again",
                                IO_SHOWN(name), field.type, field.size);
        if (role >= 0 && field.count)
            header->fields[role] = field;
        header->point_size += field.size * field.count;
        header->columns += field.count;
        if (header->columns > MAX_VALUES)
            return io_scan_fail(names, "a point has more than %d values; export the cloud again", MAX_VALUES);
    }
    const io_pcd_field *position = header->fields + IO_PCD_X;
    return (position[0].type && position[1].type && position[2].type) ||
           io_scan_fail(names, "the fields lack x, y or z; export the cloud with its positions");
}

static bool read_count(io_scanner lines[KEYWORDS], io_pcd_header *header) {
    uint64_t width = 0, height = 1;
    if (!read_whole(&lines[WIDTH], "a width", UINT32_MAX, &width) ||
        !read_whole(&lines[HEIGHT], "a height", UINT32_MAX, &height))
        return false;
    header->points = width * height;
    return read_whole(&lines[POINTS], "a count of points", INT64_MAX, &header->points);
}

bool io_pcd_read_header(io_scanner *scanner, io_pcd_header *header) {
    *header = (io_pcd_header){0};
    io_scanner lines[KEYWORDS] = {0}; /* each just after its keyword */
    for (bool more = io_scan_any_more(scanner); !lines[DATA].at;
         more = lines[DATA].at || io_scan_next_line(scanner)) {
        if (!more)
            return io_scan_expected(scanner, "the line DATA");
        int keyword = io_word_among(io_scan_word(scanner), keywords);
        if (keyword >= 0)
            lines[keyword == COLUMNS ? FIELDS : keyword] = *scanner;
        if (!io_scan_check(scanner))
            return false;
    }
    int encoding =
        io_word_among(io_scan_word(scanner), (const char *[]){"ascii", "binary", "binary_compressed", NULL});
    if (encoding < 0)
        return io_scan_expected(&lines[DATA], "ascii, binary or binary_compressed");
    if (!lines[FIELDS].at)
        return io_scan_fail(scanner, "the header has no line FIELDS; export the cloud again");
    header->encoding = encoding;
    for (int axis = 0; lines[VIEWPOINT].at && axis < 3; axis++)
        io_scan_number(&lines[VIEWPOINT], &header->viewpoint[axis]);
    io_scan_rest(scanner);
    return read_fields(lines, header) && read_count(lines, header);
}
