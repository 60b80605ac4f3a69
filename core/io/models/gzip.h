/* Unpacking a gzip file in memory. */
#ifndef IO_MODELS_GZIP_H
#define IO_MODELS_GZIP_H

#include "io/models/reader.h"

extern const io_model_format io_gzip_format;

bool io_is_gzip(io_bytes content);

/* Without its ".gz". */
io_bytes io_gzip_inner_name(io_bytes name);

/* Replaces the file by the one in it, which is in the arena, and takes that one's
 * size from the allowance. */
bool io_gzip_unpack(io_context *context, fr_arena *arena, io_file *file, uint64_t *allowance);

/* As much of the start as can be unpacked into `room`. */
bool io_gzip_peek(io_context *context, io_bytes content, char *room, size_t size, io_bytes *start);

#endif
