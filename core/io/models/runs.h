/* The bulk of a text model, quickly: runs of lines that hold a mark and so many numbers, and nothing else. A
 * long run is read on several threads. A line that is unusual in any way ends the run, and is left to the
 * scanner. */
#ifndef IO_MODELS_RUNS_H
#define IO_MODELS_RUNS_H

#include "io/models/scanner.h"

enum { IO_RUN_MAX_COLUMNS = 16 };

typedef struct io_run {
    char mark; /* a line's first word, or 0 for none */
    /* A row is `columns` doubles. Without columns, it is three of the `index_count` indices that start at
     * `first_index`, as uint32_t and counted from 0. */
    size_t columns;
    uint32_t first_index;
    size_t index_count;
    /* Gets the rows in their order, on any one thread at a time. Returns false with the context's error set. */
    bool (*take)(void *user, const void *rows, size_t count);
    void *user;
} io_run;

/* If the scanner is at the end of a line, takes plain lines that follow: at most `*left`, which it lowers. It
 * may stop before the run ends, so the caller must be able to read a plain line itself. */
bool io_scan_run(io_scanner *scanner, const io_run *run, uint64_t *left);

#endif
