/* From normalised device coordinates to pixels, for the trace and the classic rasteriser alike.
 *
 * The pixel plane belongs to a viewport: (1, 1) is the centre of its bottom-left pixel, and y runs up. The
 * classic mapping is narrower by 2 / 2.001, which keeps the right and top edges of the view inside the
 * viewport. */
#ifndef FR_CAMERA_VIEWPORT_H
#define FR_CAMERA_VIEWPORT_H

#include "frusta/draw.h"

/* Counted from the top-left corner of a viewport; add the viewport's x and y for the frame's pixel. */
typedef struct fr_pixel {
    int x, y;
} fr_pixel;

fr_vec2 fr_pixel_plane(fr_rect viewport, fr_raster raster, fr_vec2 ndc);

/* The same mapping into the frame: NDC to (x, y, pseudodepth), with (0, 0) the centre of the top-left pixel. */
fr_mat4 fr_viewport_matrix(fr_rect viewport, fr_raster raster);

/* The pixel of a point that passed the clipper. A tie goes right and up, but never out of the viewport. */
fr_pixel fr_viewport_pixel(fr_rect viewport, fr_raster raster, fr_vec4 clip_pos);

typedef struct fr_classic_line {
    double t_in, t_out; /* the part of the line that is inside the clip volume */
    fr_pixel ends[2];   /* at t_in and t_out */
    int steps;          /* along its longer axis; it lights steps + 1 pixels */
} fr_classic_line;

/* Clips the line from a to b and rounds its ends; false if nothing is left. */
bool fr_classic_line_setup(fr_rect viewport, fr_vec4 a, fr_vec4 b, fr_classic_line *line);

/* The pixel of a step from 0 to line->steps. */
fr_pixel fr_classic_line_pixel(const fr_classic_line *line, int step);

#endif
