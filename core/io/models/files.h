/* Finding a side file among those that were uploaded, by the name that its author's machine gave it. */
#ifndef IO_MODELS_FILES_H
#define IO_MODELS_FILES_H

#include "io/models/map.h"
#include "io/models/model.h"

typedef struct io_file_link {
    const io_file *file;
    struct io_file_link *earlier;
} io_file_link;

/* Zeroed, it is empty. */
typedef struct io_file_index {
    io_map by_path, by_ending, by_respelt_ending, by_folded_ending;
    io_file_link *latest;
    const struct io_file_index *outer; /* where else to look, or NULL */
} io_file_index;

/* The file must outlive the index. Of two files with one path, the first is kept. */
bool io_file_index_add(io_file_index *index, fr_arena *arena, fr_job *job, const io_file *file);

/* The file at `name` from the folder of `referrer`; else the one whose path shares the longest ending with
 * it; else NULL. Backslashes are slashes, and letter case, percent-escapes, code pages and underscores
 * for spaces matter only to settle a tie. */
const io_file *io_file_index_find(const io_file_index *index, io_bytes referrer, io_bytes name);

/* What macOS adds to an archive beside each real file. */
bool io_file_is_litter(io_bytes name);

#endif
