/* Every kind of projection in one form: a checked rectangle, with what is still open marked so. */
#ifndef FR_CAMERA_LENS_H
#define FR_CAMERA_LENS_H

#include "camera/sides.h"

typedef struct fr_lens {
    bool parallel;
    /* A perspective lens has it at distance 1. Where it is not `given`, it only has the viewport's shape. */
    fr_bounds window;
    double skew;   /* how far the window leans: its x grows by this much for each unit of y */
    fr_vec2 slant; /* oblique: how far a point moves for each unit behind the target's plane */
    fr_optional near, far;
    double focal_length;   /* of a window projection */
    const fr_mat4 *matrix; /* instead of the window */
} fr_lens;

/* The lens may point into the camera. */
bool fr_lens_from_camera(fr_job *job, const fr_camera *camera, fr_rect viewport, fr_lens *lens);

/* Camera to clip space, once near and far are chosen. */
fr_mat4 fr_lens_matrix(const fr_lens *lens, double target_distance);

fr_sides fr_lens_sides(const fr_lens *lens, double target_distance);

#endif
