#include "io/models/clouds/table.h"

#include "io/models/scanner.h"

enum { SURVEYED_LINES = 96, SURVEYED_BYTES = 32 << 10 };

/* Of two that fit alike, the earlier is meant: a row may hold both semicolons and decimal commas. */
static const char SEPARATORS[] = ";\t| ,";

/* The size of the blank at `at`, which may be a no-break space; or 0. */
static size_t blank_at(const char *at, const char *end) {
    return (uint8_t)*at <= ' ' ? 1 : *at == '\xC2' && end - at > 1 && at[1] == '\xA0' ? 2 : 0;
}

static const char *after_blanks(const char *at, const char *end) {
    for (size_t size; at < end && (size = blank_at(at, end));)
        at += size;
    return at;
}

static io_bytes trimmed(const char *at, const char *end) {
    at = after_blanks(at, end);
    while (end > at && ((uint8_t)end[-1] <= ' ' || (end - at > 1 && blank_at(end - 2, end) == 2)))
        end -= (uint8_t)end[-1] <= ' ' ? 1 : 2;
    return (io_bytes){at, (size_t)(end - at)};
}

void io_table_split(io_bytes line, char separator, io_table_row *row) {
    const char *at = line.data, *end = at + line.size;
    for (row->count = 0; row->count <= IO_TABLE_MAX_COLUMNS; at++) {
        if (separator == ' ' && (at = after_blanks(at, end)) == end)
            return;
        const char *start = at;
        for (bool quoted = false;
             at < end && (quoted || (separator == ' ' ? !blank_at(at, end) : *at != separator)); at++)
            quoted ^= *at == '"';
        io_bytes cell = io_unquoted(trimmed(start, at));
        if (row->count++ < IO_TABLE_MAX_COLUMNS)
            row->cells[row->count - 1] = trimmed(cell.data, cell.data + cell.size);
        if (at == end)
            return;
        at -= separator == ' ';
    }
}

bool io_table_is_comment(io_bytes line) {
    static const char *const spreadsheet_errors[] = {"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?"};
    for (size_t i = 0; io_bytes_start_with(line, "#") && i < FR_COUNT(spreadsheet_errors); i++)
        if (io_bytes_start_with(line, spreadsheet_errors[i]))
            return false;
    return io_bytes_start_with(line, "#") || io_bytes_start_with(line, "//") || io_bytes_start_with(line, "%");
}

/* Separators of thousands pass here, so that the reader can say what is wrong with them. */
static bool looks_numeric(io_bytes cell) {
    const char *end = cell.data + cell.size;
    const char *at = io_number_read(cell.data, end).end;
    if (!at || at == end)
        return at != NULL;
    while (at < end && (io_is_digit(*at) || *at == '.' || *at == ',' || *at == '\''))
        at++;
    return at == end && io_is_digit(end[-1]);
}

/* A bit for each cell that is a number; 0 unless there are three. */
static uint64_t numbers_in(io_bytes line, char separator, size_t *width) {
    io_table_row row;
    io_table_split(line, separator, &row);
    uint64_t numbers = 0;
    for (size_t i = 0; row.count <= IO_TABLE_MAX_COLUMNS && i < row.count; i++)
        numbers |= (uint64_t)looks_numeric(row.cells[i]) << i;
    *width = row.count;
    return __builtin_popcountll(numbers) >= 3 && !io_table_is_comment(line) ? numbers : 0;
}

/* Of a name such as "//X", "Easting (m)" or "normal_x"; or -1. */
static int role_of(io_bytes name) {
    static const char *const names[IO_TABLE_ROLES][9] = {
        {"x", "e", "east", "easting", "lon", "longitude", "posx", "xcoord"},
        {"y", "n", "north", "northing", "lat", "latitude", "posy", "ycoord"},
        {"z", "h", "height", "elevation", "elev", "altitude", "posz", "zcoord"},
        {"r", "red", "rf"},
        {"g", "green", "gf"},
        {"b", "blue", "bf"},
        {"nx", "normalx"},
        {"ny", "normaly"},
        {"nz", "normalz"}};
    char letters[16];
    size_t size = 0;
    for (size_t i = 0; i < name.size && size < sizeof letters && name.data[i] != '(' && name.data[i] != '[';
         i++)
        if ((unsigned)((name.data[i] | 0x20) - 'a') < 26 || io_is_digit(name.data[i]))
            letters[size++] = name.data[i];
    for (int role = 0; role < IO_TABLE_ROLES; role++)
        if (io_word_among((io_bytes){letters, size}, names[role]) >= 0)
            return role;
    return -1;
}

/* Takes the line as the header if it names x, y and z. With blanks between cells, a unit is a word by itself.
 */
static void try_header(io_bytes line, io_table *table) {
    io_bytes names = line;
    while (names.size && *names.data && strchr("#/%", *names.data))
        names = (io_bytes){names.data + 1, names.size - 1};
    io_table_row row;
    io_table_split(names, table->separator, &row);
    int columns[IO_TABLE_ROLES];
    memset(columns, -1, sizeof columns);
    size_t width = 0;
    for (size_t i = 0; i < FR_MIN(row.count, IO_TABLE_MAX_COLUMNS); i++) {
        io_bytes cell = row.cells[i];
        int role = role_of(cell);
        bool is_axis = cell.size == 1 && (*cell.data | 0x20) >= 'x';
        if (role >= 0 && (columns[role] < 0 || is_axis))
            columns[role] = (int)width;
        width += table->separator != ' ' || !(io_bytes_start_with(cell, "(") || io_bytes_start_with(cell, "["));
    }
    /* A remark such as "# columns: x y z" has more words than the rows have cells. */
    if (columns[0] < 0 || columns[1] < 0 || columns[2] < 0 || (table->separator == ' ' && width > table->width))
        return;
    table->header = line;
    memcpy(table->columns, columns, sizeof columns);
}

/* Those that are not blank, up to the first that is not text. */
static size_t first_lines(io_bytes text, io_bytes lines[SURVEYED_LINES]) {
    size_t count = 0;
    const char *start = text.data, *end = text.data + text.size;
    for (const char *at = start; count < SURVEYED_LINES && at - text.data < SURVEYED_BYTES; at++) {
        if (at < end && (uint8_t)*at < '\t')
            return 0;
        if (at < end && *at != '\n')
            continue;
        if (after_blanks(start, at) < at)
            lines[count++] = (io_bytes){start, (size_t)(at - start)};
        if (at == end)
            break;
        start = at + 1;
    }
    return count;
}

static size_t choose_separator(const io_bytes *lines, size_t count, char *chosen) {
    size_t most = 0, width;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        size_t rows = 0;
        for (size_t i = 0; i < count; i++)
            rows += numbers_in(lines[i], *separator, &width) != 0;
        if (rows > most) {
            most = rows;
            *chosen = *separator;
        }
    }
    return most;
}

/* The first three numbers that stand side by side, after any labels; else any three. */
static uint64_t likely_position(uint64_t numbers) {
    uint64_t starts = numbers & numbers >> 1 & numbers >> 2;
    if (starts)
        return (uint64_t)7 << __builtin_ctzll(starts);
    while (__builtin_popcountll(numbers) > 3)
        numbers ^= (uint64_t)1 << (63 - __builtin_clzll(numbers));
    return numbers;
}

static bool is_spoilt_row(io_bytes line, const io_table *table, uint64_t position) {
    io_table_row row;
    io_table_split(line, table->separator, &row);
    int numbers = 0;
    for (size_t i = 0; row.count == table->width && i < row.count; i++)
        numbers += position >> i & 1 && looks_numeric(row.cells[i]);
    return numbers == 2 && !io_table_is_comment(line);
}

bool io_table_survey(io_bytes text, io_table *table) {
    *table = (io_table){0};
    memset(table->columns, -1, sizeof table->columns);
    io_bytes lines[SURVEYED_LINES] = {0};
    size_t count = text.size ? first_lines(text, lines) : 0;
    size_t rows = choose_separator(lines, count, &table->separator);
    if (rows == 0)
        return false;
    /* A title may hold numbers too, so the usual row is the one in the middle. */
    uint64_t usual = 0;
    for (size_t i = 0, seen = 0; i < count && seen <= rows / 2; i++)
        seen += (usual = numbers_in(lines[i], table->separator, &table->width)) != 0;
    table->plain = usual == ((uint64_t)1 << table->width) - 1;
    uint64_t position = likely_position(usual);
    size_t first = 0, comments = 0, width;
    for (; first + 1 < count && (numbers_in(lines[first], table->separator, &width) & position) != position;
         first++) {
        try_header(lines[first], table);
        comments += io_table_is_comment(lines[first]);
    }
    /* A row that has lost a coordinate is still a row, for the reader to report. */
    while (first > 0 && lines[first - 1].data != table->header.data &&
           is_spoilt_row(lines[first - 1], table, position))
        first--;
    table->first_row = lines[first].data;
    table->mostly_points = 2 * rows >= count - comments;
    for (int axis = 0; !table->header.size && axis < 3; axis++, position &= position - 1)
        table->columns[axis] = __builtin_ctzll(position);
    return true;
}
