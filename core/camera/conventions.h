/* A resolved camera, in each of the conventions that a camera may be given in. What does not apply is NaN. */
#ifndef FR_CAMERA_CONVENTIONS_H
#define FR_CAMERA_CONVENTIONS_H

#include "camera/trace.h"

typedef struct fr_conventions {
    fr_vec3 eye, u, v, n;
    double heading, pitch, roll;
    fr_mat4 canonical_from_world;
    double canonical_focal_length;
    fr_mat3 k; /* in the viewport's pixels */
    fr_mat3 rotation;
    fr_vec3 translation;
    fr_vec4 planes[6]; /* in the world, with unit normals that point inward; in the order of fr_clip_volume */
} fr_conventions;

fr_conventions fr_conventions_of(const fr_pipeline *pipeline);

#endif
