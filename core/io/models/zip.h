/* Unpacking a ZIP archive in memory. */
#ifndef IO_MODELS_ZIP_H
#define IO_MODELS_ZIP_H

#include "io/models/model.h"

bool api_is_zip(api_bytes content);

/* A guess from the directory's names, without unpacking. */
bool api_zip_names_a_3mf_part(api_bytes archive);

/* The bytes that an upload may unpack to, with any archives inside it. */
uint64_t api_zip_allowance(const api_limits *limits, api_bytes archive);

/* Puts every file but litter into the arena, and takes their sizes from the allowance. The sizes are checked
 * before any file is unpacked. */
bool api_zip_unpack(api_context *context, fr_arena *arena, api_bytes archive, uint64_t *allowance,
                    const api_file **files, size_t *count);

#endif
