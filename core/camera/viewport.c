#include "camera/viewport.h"

#include <stdlib.h>

#include "base/job.h"
#include "camera/clip.h"
#include "math/vec.h"

static fr_vec2 pixels_per_unit(fr_rect viewport, fr_raster raster) {
    double span = raster == FR_RASTER_CLASSIC ? 2.001 : 2;
    return (fr_vec2){viewport.width / span, viewport.height / span};
}

fr_vec2 fr_pixel_plane(fr_rect viewport, fr_raster raster, fr_vec2 ndc) {
    fr_vec2 scale = pixels_per_unit(viewport, raster);
    return (fr_vec2){0.5 + scale.x * (ndc.x + 1), 0.5 + scale.y * (ndc.y + 1)};
}

fr_mat4 fr_viewport_matrix(fr_rect viewport, fr_raster raster) {
    fr_vec2 scale = pixels_per_unit(viewport, raster);
    return (fr_mat4){{{scale.x, 0, 0, viewport.x - 0.5 + scale.x},
                      {0, -scale.y, 0, viewport.y - 0.5 + viewport.height - scale.y},
                      {0, 0, 0.5, 0.5},
                      {0, 0, 0, 1}}};
}

/* Clamping the pixel does the work of clamping the NDC, which clipping leaves a rounding error outside. */
fr_pixel fr_viewport_pixel(fr_rect viewport, fr_raster raster, fr_vec4 clip_pos) {
    fr_vec2 at = fr_pixel_plane(viewport, raster, (fr_vec2){clip_pos.x / clip_pos.w, clip_pos.y / clip_pos.w});
    /* At an even size the target of a camera is a tie, whichever side rounding leaves it on. */
    double half = raster == FR_RASTER_CLASSIC ? 0.5 : 0.5 + 1e-9;
    return (fr_pixel){(int)fr_clamp(floor(at.x + half), 1, viewport.width) - 1,
                      viewport.height - (int)fr_clamp(floor(at.y + half), 1, viewport.height)};
}

bool fr_classic_line_setup(fr_rect viewport, fr_vec4 a, fr_vec4 b, fr_classic_line *line) {
    if (!fr_clip_line(a, b, fr_clip_volume, 6, &line->t_in, &line->t_out))
        return false;
    line->ends[0] = fr_viewport_pixel(viewport, FR_RASTER_CLASSIC, fr_clip_along(a, b, line->t_in));
    line->ends[1] = fr_viewport_pixel(viewport, FR_RASTER_CLASSIC, fr_clip_along(a, b, line->t_out));
    line->steps = FR_MAX(abs(line->ends[1].x - line->ends[0].x), abs(line->ends[1].y - line->ends[0].y));
    return true;
}

/* The quotient is exact at a tie, and elsewhere too far from one for its rounding to matter. */
static int rounded_share(int distance, int step, int steps) {
    return step ? (int)floor((double)distance * step / steps + 0.5) : 0;
}

fr_pixel fr_classic_line_pixel(const fr_classic_line *line, int step) {
    fr_pixel from = line->ends[0];
    fr_pixel to = line->ends[1];
    return (fr_pixel){from.x + rounded_share(to.x - from.x, step, line->steps),
                      from.y - rounded_share(from.y - to.y, step, line->steps)};
}
