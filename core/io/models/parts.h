/* The parts of a file whose groups of faces share one mesh, so that smoothing runs across their borders. */
#ifndef IO_MODELS_PARTS_H
#define IO_MODELS_PARTS_H

#include "io/models/reader.h"

/* Notes in `runs` that the primitives from `first` on belong to `part`. `first` never falls. */
bool io_mark_part(io_reader *reader, fr_buffer *runs, uint32_t first, uint32_t part);

/* Gives the parts that were marked to the reader's instances from the index `first` on. */
bool io_apply_parts(io_reader *reader, const fr_buffer *runs, size_t first);

#endif
