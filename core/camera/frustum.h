/* Every kind of projection in one form: a checked rectangle, with what is still open marked so. */
#ifndef FR_CAMERA_FRUSTUM_H
#define FR_CAMERA_FRUSTUM_H

#include "camera/sides.h"
#include "frusta/camera.h"

typedef struct fr_frustum {
    bool parallel;
    /* A perspective frustum has it at distance 1. Where it is not `given`, it only has the viewport's shape. */
    fr_bounds window;
    double skew;   /* how far the window leans: its x grows by this much for each unit of y */
    fr_vec2 slant; /* oblique: how far a point moves for each unit behind the target's plane */
    fr_optional near, far;
    double focal_length;   /* of a window projection */
    const fr_mat4 *matrix; /* instead of the window */
} fr_frustum;

/* The frustum may point into the camera. */
bool fr_frustum_from_camera(fr_job *job, const fr_camera *camera, fr_rect viewport, fr_frustum *frustum);

/* Camera to clip space, once near and far are chosen. */
fr_mat4 fr_frustum_matrix(const fr_frustum *frustum, double target_distance);

fr_sides fr_frustum_sides(const fr_frustum *frustum, double target_distance);

#endif
