/* Writing PNG and animated PNG. */
#ifndef IO_IMAGES_PNG_H
#define IO_IMAGES_PNG_H

#include "io/pieces.h"

/* Rows run from the top with no padding. Grey samples are uint16_t in the machine's own byte order. */
typedef enum api_png_pixels { API_PNG_RGBA8, API_PNG_RGB8, API_PNG_GREY16 } api_png_pixels;

typedef enum api_png_compression { API_PNG_FAST, API_PNG_SMALL } api_png_compression;

typedef struct api_png_options {
    int width, height; /* 1 to FR_MAX_SIDE */
    api_png_pixels pixels;
    api_png_compression compression;
} api_png_options;

/* Adds the file to `out`. It does not refer to `pixels`, which may then be freed. */
bool api_png_write(api_context *context, const api_png_options *options, const void *pixels, api_pieces *out);

/* An animation that loops for ever. It lives in the context's arena. */
typedef struct api_apng api_apng;

/* `fps` is rounded to a delay that the format can hold: from 1/65535 of a second to 65535 seconds. */
api_apng *api_apng_begin(api_context *context, const api_png_options *options, size_t frame_count, double fps);
/* Compresses one frame. Frames may come in any order, from several threads at once, each with its job. */
bool api_apng_add(fr_job *job, api_apng *apng, size_t index, const void *pixels);
/* Adds the file to `out`, once every frame is in. */
bool api_apng_finish(api_context *context, const api_apng *apng, api_pieces *out);

#endif
