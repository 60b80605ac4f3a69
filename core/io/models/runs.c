#include "io/models/runs.h"

#include "pool/pool.h"

enum {
    FIRST_ROWS = 64,   /* are read before any thread is asked */
    PIECE_ROWS = 1024, /* that a piece has room for; it is cut to hold about half as many */
    MOST_PIECES = 32
};

/* Lines that one thread reads. `at` is a line's end, and moves toward `stop`. */
typedef struct piece {
    const char *at, *stop;
    char *rows;
    size_t count;
} piece;

typedef struct window {
    const io_run *run;
    const char *end; /* of the text */
    piece pieces[MOST_PIECES];
} window;

static size_t row_size(const io_run *run) {
    return run->columns ? run->columns * sizeof(double) : 3 * sizeof(uint32_t);
}

/* Each of these returns where the row's last number ends, or NULL. */
static inline const char *read_numbers(const char *at, const char *end, size_t columns, double *row) {
    for (size_t i = 0; i < columns; i++) {
        while (at < end && *at == ' ')
            at++;
        io_number number = io_number_read(at, end);
        if (!number.end || number.comma || number.end == end || (uint8_t)*number.end > ' ')
            return NULL;
        row[i] = number.value;
        at = number.end;
    }
    return at;
}

static inline const char *read_indices(const char *at, const char *end, const io_run *run, uint32_t *row) {
    if (end - at < (ptrdiff_t)sizeof " 12345678 12345678 12345678")
        return NULL;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        const char *start = at + 1;
        uint64_t index = 0;
        if (*at != ' ' || (at = io_digits_read(start, start + 8, &index)) == start ||
            index - run->first_index >= run->index_count)
            return NULL;
        row[i] = (uint32_t)index - run->first_index;
    }
    return at;
}

/* From one line's end to that of the next, or NULL. */
static inline const char *read_line(const char *at, const char *end, const io_run *run, void *row) {
    if (end - at < 3 || (run->mark && (at[1] != run->mark || at[2] != ' ')))
        return NULL;
    at += run->mark ? 2 : 1;
    at = run->columns ? read_numbers(at, end, run->columns, row) : read_indices(at, end, run, row);
    while (at && at < end && (*at == ' ' || *at == '\r'))
        at++;
    return at && at < end && *at == '\n' ? at : NULL;
}

static void read_piece(piece *lines, const char *end, io_run run, size_t most) {
    const char *at = lines->at;
    size_t count = 0;
    for (const char *next; count < most && at < lines->stop &&
                           (next = read_line(at, end, &run, lines->rows + count * row_size(&run)));
         count++)
        at = next;
    lines->at = at;
    lines->count = count;
}

static bool read_nth_piece(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    window *w = user;
    read_piece(&w->pieces[index], w->end, *w->run, PIECE_ROWS);
    return true;
}

static bool take_piece(io_scanner *scanner, const io_run *run, const piece *lines, uint64_t *left) {
    scanner->at = lines->at;
    *left -= lines->count;
    return !lines->count || run->take(run->user, lines->rows, lines->count);
}

/* Cuts the text from `at` into as many as `count` pieces, and returns how many. */
static size_t cut_pieces(window *w, const char *at, size_t bytes, size_t count, char *rows) {
    for (size_t i = 0; i < count; i++) {
        const char *stop = memrchr(at + 1, '\n', FR_MIN(bytes, (size_t)(w->end - at - 1)));
        if (!stop)
            return i;
        w->pieces[i] = (piece){at, stop, .rows = rows + i * PIECE_ROWS * row_size(w->run)};
        at = stop;
    }
    return count;
}

/* The window doubles, so little is read in vain past the end of the run. */
static bool read_windows(io_scanner *scanner, const io_run *run, size_t piece_bytes, uint64_t *left) {
    fr_job *job = &scanner->context->job;
    window w = {run, .end = scanner->end};
    bool ok = true, whole = true;
    for (size_t wanted = 1; ok && whole; wanted = FR_MIN(2 * wanted, MOST_PIECES)) {
        char *rows = fr_alloc(job, wanted * PIECE_ROWS, row_size(run));
        size_t count = rows ? cut_pieces(&w, scanner->at, piece_bytes, wanted, rows) : 0;
        ok = rows && fr_parallel_for(job, count, read_nth_piece, &w);
        whole = count > 0;
        for (const piece *each = w.pieces; ok && whole && each < w.pieces + count; each++) {
            whole = each->count <= *left && each->at == each->stop;
            ok = each->count > *left || take_piece(scanner, run, each, left);
        }
        fr_free(rows);
    }
    return ok;
}

bool io_scan_run(io_scanner *scanner, const io_run *run, uint64_t *left) {
    const char *start = scanner->at;
    if (start == scanner->end || *start != '\n')
        return true;
    union {
        double numbers[FIRST_ROWS * IO_RUN_MAX_COLUMNS];
        uint32_t indices[FIRST_ROWS * 3];
    } rows;
    piece first = {start, scanner->end, .rows = (char *)&rows};
    read_piece(&first, scanner->end, *run, FR_MIN(*left, FIRST_ROWS));
    if (!take_piece(scanner, run, &first, left))
        return false;
    return first.count < FIRST_ROWS || *left < PIECE_ROWS ||
           read_windows(scanner, run, (size_t)(first.at - start) * (PIECE_ROWS / 2 / FIRST_ROWS), left);
}
