#include "drawing/outputs.h"

#include <math.h>
#include <stdio.h>

const char *const api_output_names[] = {"color",    "depth", "pseudodepth", "normal",
                                        "position", "id",    "primitive",   NULL};

static const void *color_form(fr_job *job, fr_arena *scratch, const api_canvas *canvas, double depth_scale) {
    (void)job, (void)scratch, (void)depth_scale;
    return canvas->planes[API_OUTPUT_COLOR];
}

/* The greatest power of ten that keeps `farthest` within 16 bits. */
static double fitting_scale(double farthest) {
    return pow(10, floor(log10(UINT16_MAX / farthest)));
}

static void explain_depths(fr_job *job, const api_canvas *canvas, double depth_scale) {
    const float *depths = canvas->planes[API_OUTPUT_DEPTH];
    const uint32_t *ids = canvas->planes[API_OUTPUT_ID];
    double nearest = INFINITY;
    double farthest = -INFINITY;
    for (size_t i = 0; i < api_canvas_pixels(canvas); i++)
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

static const void *depth_form(fr_job *job, fr_arena *scratch, const api_canvas *canvas, double depth_scale) {
    const float *depths = canvas->planes[API_OUTPUT_DEPTH];
    const uint32_t *ids = canvas->planes[API_OUTPUT_ID];
    size_t count = api_canvas_pixels(canvas);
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

static const void *pseudodepth_form(fr_job *job, fr_arena *scratch, const api_canvas *canvas,
                                    double depth_scale) {
    (void)depth_scale;
    const float *depths = canvas->planes[API_OUTPUT_PSEUDODEPTH];
    size_t count = api_canvas_pixels(canvas);
    uint16_t *grey = fr_arena_alloc(scratch, job, count, sizeof *grey);
    for (size_t i = 0; grey && i < count; i++)
        grey[i] = (uint16_t)level_of(depths[i], UINT16_MAX);
    return grey;
}

static const void *normal_form(fr_job *job, fr_arena *scratch, const api_canvas *canvas, double depth_scale) {
    (void)depth_scale;
    const float *normals = canvas->planes[API_OUTPUT_NORMAL];
    size_t count = 3 * api_canvas_pixels(canvas);
    uint8_t *rgb = fr_arena_alloc(scratch, job, count, 1);
    for (size_t i = 0; rgb && i < count; i++)
        rgb[i] = (uint8_t)level_of(((double)normals[i] + 1) / 2, UINT8_MAX);
    return rgb;
}

static const void *id_form(fr_job *job, fr_arena *scratch, const api_canvas *canvas, double depth_scale) {
    (void)depth_scale;
    const uint32_t *ids = canvas->planes[API_OUTPUT_ID];
    size_t count = api_canvas_pixels(canvas);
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

const api_output_kind api_output_kinds[API_OUTPUT_COUNT] = {
    [API_OUTPUT_COLOR] = {IO_ARRAY_UINT8, 4, IO_PNG_RGBA8, color_form},
    [API_OUTPUT_DEPTH] = {IO_ARRAY_FLOAT32, 1, IO_PNG_GREY16, depth_form},
    [API_OUTPUT_PSEUDODEPTH] = {IO_ARRAY_FLOAT32, 1, IO_PNG_GREY16, pseudodepth_form},
    [API_OUTPUT_NORMAL] = {IO_ARRAY_FLOAT32, 3, IO_PNG_RGB8, normal_form},
    [API_OUTPUT_POSITION] = {.type = IO_ARRAY_FLOAT32, .channels = 3},
    [API_OUTPUT_ID] = {IO_ARRAY_UINT32, 1, IO_PNG_GREY16, id_form},
    [API_OUTPUT_PRIMITIVE] = {.type = IO_ARRAY_INT32, .channels = 1},
};

bool api_canvas_add(fr_job *job, fr_arena *arena, api_canvas *canvas, api_output output) {
    if (!canvas->planes[output])
        canvas->planes[output] =
            fr_arena_alloc(arena, job, api_canvas_pixels(canvas), api_output_pixel_size(output));
    return canvas->planes[output] != NULL;
}

fr_frame api_canvas_frame(const api_canvas *canvas) {
    return (fr_frame){.width = canvas->width,
                      .height = canvas->height,
                      .color = canvas->planes[API_OUTPUT_COLOR],
                      .depth = canvas->planes[API_OUTPUT_DEPTH],
                      .pseudodepth = canvas->planes[API_OUTPUT_PSEUDODEPTH],
                      .normal = canvas->planes[API_OUTPUT_NORMAL],
                      .position = canvas->planes[API_OUTPUT_POSITION],
                      .id = canvas->planes[API_OUTPUT_ID],
                      .primitive = canvas->planes[API_OUTPUT_PRIMITIVE]};
}
