/* Unpacking a ZIP archive in memory. */
#ifndef IO_MODELS_ZIP_H
#define IO_MODELS_ZIP_H

#include "io/models/reader.h"

extern const io_model_format io_zip_format;

bool io_is_zip(io_bytes content);

/* A guess from the directory's names, without unpacking. */
bool io_zip_names_a_3mf_part(io_bytes archive);

/* The bytes that an upload may unpack to, with any archives inside it. */
uint64_t io_zip_allowance(const io_limits *limits, io_bytes archive);

/* Puts every file but litter into the arena, and takes their sizes from the allowance. The sizes are checked
 * before any file is unpacked. */
bool io_zip_unpack(io_context *context, fr_arena *arena, io_bytes archive, uint64_t *allowance,
                   const io_file **files, size_t *count);

#endif
