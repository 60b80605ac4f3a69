/* What a render can give for each pixel. A new output is one row in the table. */
#ifndef API_DRAWING_OUTPUTS_H
#define API_DRAWING_OUTPUTS_H

#include "frusta/v1.h"
#include "io/images/array.h"
#include "io/images/png.h"

typedef enum api_output {
    API_OUTPUT_COLOR,
    API_OUTPUT_DEPTH,
    API_OUTPUT_PSEUDODEPTH,
    API_OUTPUT_NORMAL,
    API_OUTPUT_POSITION,
    API_OUTPUT_ID,
    API_OUTPUT_PRIMITIVE,
    API_OUTPUT_COUNT
} api_output;

/* A frame's arrays by output; NULL for each that is not wanted. */
typedef struct api_canvas {
    int width, height;
    void *planes[API_OUTPUT_COUNT];
} api_canvas;

typedef struct api_output_kind {
    io_array_type type;
    int channels;
    io_png_pixels png_pixels;
    /* The pixels to store in a PNG, made in `scratch`; NULL, with the job's error set, if a value does not fit.
     * The function is NULL where there is no PNG form. Depth needs the id plane too, to tell the hits. */
    const void *(*png_form)(fr_job *job, fr_arena *scratch, const api_canvas *canvas, double depth_scale);
} api_output_kind;

extern const char *const api_output_names[];
extern const api_output_kind api_output_kinds[API_OUTPUT_COUNT];

static inline size_t api_output_pixel_size(api_output output) {
    return io_array_type_size(api_output_kinds[output].type) * (size_t)api_output_kinds[output].channels;
}

static inline size_t api_canvas_pixels(const api_canvas *canvas) {
    return (size_t)canvas->width * (size_t)canvas->height;
}

static inline size_t api_canvas_bytes(const api_canvas *canvas, api_output output) {
    return api_canvas_pixels(canvas) * api_output_pixel_size(output);
}

/* Gives the canvas that plane, with undefined contents, unless it has it. */
bool api_canvas_add(fr_job *job, fr_arena *arena, api_canvas *canvas, api_output output);
fr_frame api_canvas_frame(const api_canvas *canvas);

#endif
