/* Finding a side file among those that were uploaded, by the name that its author's machine gave it. */
#ifndef IO_MODELS_FILES_H
#define IO_MODELS_FILES_H

#include "io/models/map.h"
#include "io/models/model.h"

typedef struct api_file_link {
    const api_file *file;
    struct api_file_link *earlier;
} api_file_link;

/* Zeroed, it is empty. */
typedef struct api_file_index {
    api_map by_path, by_ending, by_respelt_ending, by_folded_ending;
    api_file_link *latest;
} api_file_index;

/* The file must outlive the index. Of two files with one path, the first is kept. */
bool api_file_index_add(api_file_index *index, fr_arena *arena, fr_job *job, const api_file *file);

/* The file at `name` from the folder of `referrer`; else the one whose path shares the longest ending with
 * it; else NULL. Backslashes are slashes, and letter case, percent-escapes, code pages and underscores
 * for spaces matter only to settle a tie. */
const api_file *api_file_index_find(const api_file_index *index, api_bytes referrer, api_bytes name);

/* What macOS adds to an archive beside each real file. */
bool api_file_is_litter(api_bytes name);

#endif
