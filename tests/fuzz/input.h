/* A fuzzer's input as several files. A line "--file NAME" starts each but the first. */
#ifndef FUZZ_INPUT_H
#define FUZZ_INPUT_H

#include "call.h"

enum { FUZZ_MAX_PARTS = 12 };

/* Each file is copied to an allocation of exactly its size, so that reading past its end is seen. */
typedef struct fuzz_input {
    api_part parts[FUZZ_MAX_PARTS];
    size_t count; /* at least 1 */
} fuzz_input;

/* How many bytes belong to the first file. */
size_t fuzz_first_size(io_bytes bytes);

void fuzz_split(io_bytes bytes, const char *first_name, fuzz_input *input);
void fuzz_input_free(fuzz_input *input);

/* A ZIP of the files, which the caller frees. Its checksums are right, as a mutated archive's never are. */
io_bytes fuzz_zip(const fuzz_input *input);

/* Makes the checksums of a PNG's chunks right, in place, for the same reason. Any other file is left alone. */
void fuzz_mend_png(io_bytes file);

#endif
