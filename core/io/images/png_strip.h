/* From a strip of a picture's rows to the deflate tokens of those rows, filtered. The one source is in kernel/,
 * and is compiled for two instruction sets, which give the same tokens. */
#ifndef IO_IMAGES_PNG_STRIP_H
#define IO_IMAGES_PNG_STRIP_H

#include "io/images/deflate_block.h"

typedef struct api_png_strip {
    const uint8_t *pixels; /* of the whole picture */
    size_t row_bytes, first_row, end_row;
    bool wide_samples; /* of 16 bits, in the machine's byte order */
} api_png_strip;

typedef struct api_png_tokens {
    const api_deflate_token *items; /* in `scratch` */
    size_t count;
    uint32_t checksum; /* the Adler-32 of the bytes that they stand for */
} api_png_tokens;

typedef bool api_png_tokenizer(fr_job *job, fr_arena *scratch, const api_png_strip *strip, api_png_tokens *out);

extern api_png_tokenizer *const api_png_tokenize_baseline, *const api_png_tokenize_avx2;

#endif
