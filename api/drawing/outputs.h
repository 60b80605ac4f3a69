/* The forms in which outputs are sent. The outputs themselves are in the core's table, render/outputs.h. */
#ifndef API_DRAWING_OUTPUTS_H
#define API_DRAWING_OUTPUTS_H

#include "io/images/array.h"
#include "io/images/png.h"
#include "render/outputs.h"

typedef struct api_output_kind {
    io_png_pixels png_pixels;
    /* The pixels to store in a PNG, made in `scratch`; NULL, with the job's error set, if a value does not fit.
     * The function is NULL where there is no PNG form. Depth needs the id array too, to tell the hits. */
    const void *(*png_form)(fr_job *job, fr_arena *scratch, const fr_target *canvas, double depth_scale);
} api_output_kind;

extern const api_output_kind api_output_kinds[FR_OUTPUT_COUNT];

io_array_type api_output_type(fr_output output);

#endif
