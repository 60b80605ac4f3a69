/* From a strip of a picture's rows to the deflate tokens of those rows, filtered. The one source is in kernel/,
 * and is compiled for two instruction sets, which give the same tokens. */
#ifndef IO_IMAGES_PNG_STRIP_H
#define IO_IMAGES_PNG_STRIP_H

#include "io/images/deflate_block.h"

typedef struct io_png_strip {
    const uint8_t *pixels; /* of the whole picture */
    size_t row_bytes, first_row, end_row;
    bool wide_samples; /* of 16 bits, in the machine's byte order */
} io_png_strip;

typedef struct io_png_tokens {
    const io_deflate_token *items; /* in `scratch` */
    size_t count;
    uint32_t checksum; /* the Adler-32 of the bytes that they stand for */
} io_png_tokens;

typedef bool io_png_tokenizer(fr_job *job, fr_arena *scratch, const io_png_strip *strip, io_png_tokens *out);

extern io_png_tokenizer *const io_png_tokenize_baseline, *const io_png_tokenize_avx2;

#endif
