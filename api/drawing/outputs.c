#include "drawing/outputs.h"

#include <math.h>
#include <stdio.h>

static const void *color_form(fr_job *job, fr_arena *scratch, const fr_target *canvas, double depth_scale) {
    (void)job, (void)scratch, (void)depth_scale;
    return canvas->arrays[FR_OUTPUT_COLOR];
}

/* The greatest power of ten that keeps `farthest` within 16 bits. */
static double fitting_scale(double farthest) {
    return pow(10, floor(log10(UINT16_MAX / farthest)));
}

static void explain_depths(fr_job *job, const fr_target *canvas, double depth_scale) {
    const float *depths = canvas->arrays[FR_OUTPUT_DEPTH];
    const uint32_t *ids = canvas->arrays[FR_OUTPUT_ID];
    double nearest = INFINITY;
    double farthest = -INFINITY;
    for (size_t i = 0; i < fr_target_pixels(canvas); i++)
        if (ids[i]) {
            nearest = fmin(nearest, depths[i]);
            farthest = fmax(farthest, depths[i]);
        }
    if (nearest <= 0) {
        fr_set_error(
            job, FR_INVALID_VALUE, "/format",
            "a hit has the depth %g, and a PNG holds only depths above 0; move the camera back, or use "
            "the format npy",
            nearest);
        return;
    }
    char rescale[64] = "";
    if (nearest * fitting_scale(farthest) >= 0.5)
        snprintf(rescale, sizeof rescale, "set `depth_scale` to %g, or ", fitting_scale(farthest));
    fr_set_error(job, FR_INVALID_VALUE, "/depth_scale",
                 "depths run from %g to %g, which times a `depth_scale` of %g leaves the 1 to 65535 of a "
                 "16-bit PNG; %suse the format npy",
                 nearest, farthest, depth_scale, rescale);
}

static const void *depth_form(fr_job *job, fr_arena *scratch, const fr_target *canvas, double depth_scale) {
    const float *depths = canvas->arrays[FR_OUTPUT_DEPTH];
    const uint32_t *ids = canvas->arrays[FR_OUTPUT_ID];
    size_t count = fr_target_pixels(canvas);
    uint16_t *grey = fr_arena_alloc(scratch, job, count, sizeof *grey);
    for (size_t i = 0; grey && i < count; i++) {
        double level = depths[i] * depth_scale + 0.5;
        if (ids[i] && !(level >= 1 && level < UINT16_MAX + 1)) {
            explain_depths(job, canvas, depth_scale);
            return NULL;
        }
        grey[i] = (uint16_t)level;
    }
    return grey;
}

/* The level nearest to a fraction of `top`, which rounding may have put a little outside 0 to 1. */
static unsigned level_of(double fraction, unsigned top) {
    return fraction >= 1 ? top : fraction > 0 ? (unsigned)(2 * fraction * top + 1) / 2 : 0;
}

static const void *pseudodepth_form(fr_job *job, fr_arena *scratch, const fr_target *canvas,
                                    double depth_scale) {
    (void)depth_scale;
    const float *depths = canvas->arrays[FR_OUTPUT_PSEUDODEPTH];
    size_t count = fr_target_pixels(canvas);
    uint16_t *grey = fr_arena_alloc(scratch, job, count, sizeof *grey);
    for (size_t i = 0; grey && i < count; i++)
        grey[i] = (uint16_t)level_of(depths[i], UINT16_MAX);
    return grey;
}

static const void *normal_form(fr_job *job, fr_arena *scratch, const fr_target *canvas, double depth_scale) {
    (void)depth_scale;
    const float *normals = canvas->arrays[FR_OUTPUT_NORMAL];
    size_t count = 3 * fr_target_pixels(canvas);
    uint8_t *rgb = fr_arena_alloc(scratch, job, count, 1);
    for (size_t i = 0; rgb && i < count; i++)
        rgb[i] = (uint8_t)level_of(((double)normals[i] + 1) / 2, UINT8_MAX);
    return rgb;
}

static const void *id_form(fr_job *job, fr_arena *scratch, const fr_target *canvas, double depth_scale) {
    (void)depth_scale;
    const uint32_t *ids = canvas->arrays[FR_OUTPUT_ID];
    size_t count = fr_target_pixels(canvas);
    uint16_t *grey = fr_arena_alloc(scratch, job, count, sizeof *grey);
    for (size_t i = 0; grey && i < count; i++) {
        if (ids[i] > UINT16_MAX) {
            fr_set_error(job, FR_INVALID_VALUE, "/format",
                         "the id %u does not fit a 16-bit PNG; use ids up to 65535, or the format npy", ids[i]);
            return NULL;
        }
        grey[i] = (uint16_t)ids[i];
    }
    return grey;
}

const api_output_kind api_output_kinds[FR_OUTPUT_COUNT] = {
    [FR_OUTPUT_COLOR] = {IO_PNG_RGBA8, color_form},
    [FR_OUTPUT_DEPTH] = {IO_PNG_GREY16, depth_form},
    [FR_OUTPUT_PSEUDODEPTH] = {IO_PNG_GREY16, pseudodepth_form},
    [FR_OUTPUT_NORMAL] = {IO_PNG_RGB8, normal_form},
    [FR_OUTPUT_ID] = {IO_PNG_GREY16, id_form},
};

io_array_type api_output_type(fr_output output) {
    static const io_array_type types[] = {[FR_UINT8] = IO_ARRAY_UINT8,
                                          [FR_UINT32] = IO_ARRAY_UINT32,
                                          [FR_INT32] = IO_ARRAY_INT32,
                                          [FR_FLOAT32] = IO_ARRAY_FLOAT32};
    return types[fr_output_kinds[output].element];
}
