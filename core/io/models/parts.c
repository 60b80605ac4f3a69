#include "io/models/parts.h"

typedef struct fr_part_run run;

bool io_mark_part(io_reader *reader, fr_buffer *runs, uint32_t first, uint32_t part) {
    run *last = runs->size ? (run *)runs->data + runs->size / sizeof(run) - 1 : NULL;
    if (last && last->first == first)
        last->part = part;
    return (last && last->part == part) ||
           fr_buffer_append(runs, &reader->context->job, &(run){first, part}, sizeof(run));
}

bool io_apply_parts(io_reader *reader, const fr_buffer *runs, size_t first) {
    size_t count = runs->size / sizeof(run);
    fr_part_runs *kept = count > 1 ? io_alloc(reader->context, 1, sizeof *kept + runs->size) : NULL;
    if (count > 1 && !kept)
        return false;
    if (kept) {
        kept->count = count;
        memcpy(kept->runs, runs->data, runs->size);
    }
    fr_placed *instances = reader->instances.data;
    for (size_t i = first; count && i < reader->instances.size / sizeof *instances; i++) {
        instances[i].part = ((const run *)runs->data)->part;
        instances[i].part_runs = kept;
    }
    return true;
}
