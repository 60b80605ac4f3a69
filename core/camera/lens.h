/* OpenCV's two models of a lens. Both take a ray to a point of the image plane, at z = 1 in OpenCV's camera
 * space, and both do so mostly by a function from the ray's *spread* to a radius. The spread is the tangent of
 * the angle to the axis for the distortion model, and the angle itself, in radians, for the fisheye. */
#ifndef FR_CAMERA_LENS_H
#define FR_CAMERA_LENS_H

#include "frusta/camera.h"

/* The point of view space that a pinhole shows where the lens shows `point`. It follows the model's formula
 * however far out, as OpenCV does. NaN for what is behind a lens that is no fisheye. */
fr_vec3 fr_lens_distort(const fr_lens *lens, fr_vec3 point);

enum { FR_LENS_TABLE = 256 };

/* A lens on a viewport, ready to be inverted. */
typedef struct fr_lens_map {
    fr_lens lens;
    bool fisheye;
    float k[12];
    float plane_from_pixel[2][3]; /* from (x, y, 1) in the frame */
    double focal_length;          /* the greater, in pixels */
    /* Rays are seen up to a spread that is either just past the viewport's corners, or where the model `ends`:
     * it folds back there, or the ray points straight backward or all but sideways. */
    float most_spread, most_radius;
    bool ends;
    float skewness; /* how far the tangential and prism terms can move a point */
    /* Squares of errors on the image plane: at which to stop seeking a ray, and at which it still counts. */
    float close, close_enough;
    /* At even steps of the radius, from 0 to `most_radius`. Four are read at a time. */
    float spreads[FR_LENS_TABLE + 4];
} fr_lens_map;

bool fr_lens_map_make(fr_job *job, const fr_lens *lens, const fr_view *view, fr_lens_map *map);

/* Whether it sees too far to the side for one pinhole, whose plane would have to be huge. Its `near` and `far`
 * are then cubes around the eye. */
static inline bool fr_lens_is_wide(const fr_lens_map *map) {
    return map->fisheye && map->most_spread > 1.1;
}

/* Whether the direction of a point in view space is within the map's spread. */
bool fr_lens_sees(const fr_lens_map *map, fr_vec3 point);

/* The direction in view space, of any length, that a pixel coordinate shows; NaN for none. */
fr_vec3 fr_lens_ray(const fr_lens_map *map, fr_vec2 pixel);

/* How many pixels of a rectangle show no ray. */
size_t fr_lens_count_blind(const fr_lens_map *map, fr_rect pixels);

#endif
