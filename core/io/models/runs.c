#include "io/models/runs.h"

#include "pool/pool.h"

enum {
    FIRST_ROWS = 64,   /* are read before any thread is asked */
    PIECE_ROWS = 1024, /* that a piece has room for; it is cut to hold about half as many */
    MOST_PIECES = 64
};

/* Lines that one thread reads. `at` is a line's end, and moves toward `stop`. */
typedef struct piece {
    const char *at, *stop;
    char *rows;
    size_t count;
} piece;

/* Pieces that are read at one time. */
typedef struct window {
    piece pieces[MOST_PIECES];
    size_t count;
    char *rows; /* of them all, from fr_alloc */
} window;

/* While one step hands over the window before, the others read the next. */
typedef struct relay {
    io_scanner *scanner;
    const io_run *run;
    uint64_t *left;
    window before, next;
    bool refused; /* by the run's `take` */
} relay;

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

static bool take_piece(io_scanner *scanner, const io_run *run, const piece *lines, uint64_t *left) {
    scanner->at = lines->at;
    *left -= lines->count;
    return !lines->count || run->take(run->user, lines->rows, lines->count);
}

static bool relay_step(fr_job *job, fr_arena *scratch, void *user, size_t step) {
    (void)job, (void)scratch;
    relay *r = user;
    if (step == 0) {
        for (size_t i = 0; !r->refused && i < r->before.count; i++)
            r->refused = !take_piece(r->scanner, r->run, r->before.pieces + i, r->left);
        return !r->refused;
    }
    read_piece(r->next.pieces + step - 1, r->scanner->end, *r->run, PIECE_ROWS);
    return true;
}

/* Cuts the text from `at` into as many as `wanted` pieces. */
static bool cut_pieces(fr_job *job, relay *r, const char *at, size_t bytes, size_t wanted) {
    window *w = &r->next;
    size_t room = PIECE_ROWS * row_size(r->run);
    if (!(w->rows = fr_alloc(job, wanted, room)))
        return false;
    for (const char *stop; w->count < wanted; w->count++, at = stop) {
        if (!(stop = memrchr(at + 1, '\n', FR_MIN(bytes, (size_t)(r->scanner->end - at - 1)))))
            break;
        w->pieces[w->count] = (piece){at, stop, .rows = w->rows + w->count * room};
    }
    return true;
}

/* Drops the pieces that lie past the end of the run. Returns where it goes on, or NULL. */
static const char *trim(window *w, uint64_t left) {
    const char *at = NULL;
    for (size_t i = 0; i < w->count; i++) {
        piece lines = w->pieces[i];
        if (lines.count > left || lines.at != lines.stop) {
            w->count = i + (lines.count <= left);
            return NULL;
        }
        left -= lines.count;
        at = lines.at;
    }
    return at;
}

/* The window doubles, so little is read in vain past the end of the run. The loop has a job of its own, which
 * leaves the context to the step that hands over. */
static bool read_windows(relay *r, size_t piece_bytes) {
    fr_job job = r->scanner->context->job;
    const char *at = r->scanner->at;
    bool ok = true;
    for (size_t wanted = 2; ok && (at || r->before.count); wanted = FR_MIN(2 * wanted, MOST_PIECES)) {
        ok = (!at || cut_pieces(&job, r, at, piece_bytes, wanted)) &&
             fr_parallel_for(&job, 1 + r->next.count, relay_step, r);
        at = trim(&r->next, *r->left);
        fr_free(r->before.rows);
        r->before = r->next;
        r->next = (window){0};
    }
    fr_free(r->before.rows);
    if (!ok && !r->refused)
        r->scanner->context->job.error = job.error;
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
           read_windows(&(relay){scanner, run, .left = left},
                        (size_t)(first.at - start) * (PIECE_ROWS / 2 / FIRST_ROWS));
}
