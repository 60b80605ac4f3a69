/* Small image files, written by the codec libraries themselves from known pixels. */
#ifndef TEST_SAMPLES_H
#define TEST_SAMPLES_H

#include "io/context.h"

enum { SAMPLE_WIDTH = 37, SAMPLE_HEIGHT = 21 };

/* A smooth picture with no symmetry, so that lossy formats keep it and a wrong turn shows. */
uint8_t sample_value(int x, int y, int channel);

typedef struct sample_png_options {
    int color_type, bit_depth;
    bool interlaced, transparency;
    io_bytes exif; /* written after the pixels */
} sample_png_options;

/* Each file lives in the context's arena. `expected` gets the RGBA that the PNG specification asks for. */
io_bytes sample_png(io_context *context, sample_png_options options,
                    uint8_t expected[SAMPLE_HEIGHT][SAMPLE_WIDTH][4]);

typedef enum sample_jpeg_kind {
    SAMPLE_BASELINE,
    SAMPLE_PROGRESSIVE,
    SAMPLE_ARITHMETIC,
    SAMPLE_GREY,
    SAMPLE_CMYK,
    SAMPLE_YCCK
} sample_jpeg_kind;

io_bytes sample_jpeg(io_context *context, sample_jpeg_kind kind, io_bytes exif);
/* With alpha. */
io_bytes sample_webp(io_context *context, bool lossless);

#endif
