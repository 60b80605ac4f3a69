/* Vanishing points of the lines marked in a photograph.
 *
 * They are homogeneous, as they may lie at infinity, and in a frame that keeps the numbers near 1: its origin
 * is the picture's centre, and its unit is half the longer side. */
#ifndef FR_VISION_VANISHING_H
#define FR_VISION_VANISHING_H

#include "frusta/photo.h"

typedef struct fr_photo_frame {
    fr_vec2 center;
    double unit; /* pixels */
} fr_photo_frame;

static inline fr_photo_frame fr_photo_frame_of(int width, int height) {
    return (fr_photo_frame){{(width - 1) / 2.0, (height - 1) / 2.0}, (width > height ? width : height) / 2.0};
}

static inline fr_vec3 fr_photo_point(fr_photo_frame frame, fr_vec2 pixel) {
    return (fr_vec3){(pixel.x - frame.center.x) / frame.unit, (pixel.y - frame.center.y) / frame.unit, 1};
}

/* NaN at infinity. */
fr_vec2 fr_photo_pixel(fr_photo_frame frame, fr_vec3 point);

typedef struct fr_vanishing {
    fr_vec3 point;     /* unit, and signed as the picture of the positive axis: z is above 0 if that recedes */
    fr_vec3 spread[2]; /* its two independent errors, for errors of 1 in the ends of the lines */
    double dissent;    /* the share of its lines that were drawn against that sign: 0 to 1/2 */
} fr_vanishing;

/* That each line has a length that can be computed with. */
bool fr_check_lines(fr_job *job, fr_photo_frame frame, const fr_photo_axis *axis, char name);

/* For an axis that has lines or a point. `name` is 'x', 'y' or 'z', for errors. */
bool fr_find_vanishing(fr_job *job, fr_photo_frame frame, const fr_photo_axis *axis, char name,
                       fr_vanishing *found);

/* The signed distance of a segment's ends from the line between its middle and the point. */
double fr_segment_miss(fr_photo_frame frame, fr_segment segment, fr_vec3 point);

/* The line through a segment, scaled so that its product with the point is that miss. */
fr_vec3 fr_segment_line(fr_photo_frame frame, fr_segment segment, fr_vec3 point);

/* Whether the segment runs in the positive direction of an axis that vanishes at this signed point. */
bool fr_segment_runs_toward(fr_photo_frame frame, fr_segment line, fr_vec3 point);

#endif
