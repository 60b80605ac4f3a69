/* Where a camera stands and how it is turned, from each convention. */
#ifndef FR_CAMERA_POSE_H
#define FR_CAMERA_POSE_H

#include "camera/frustum.h"
#include "camera/subject.h"

/* How far from orthonormal a rotation may be, which lets through one that was rounded to three decimals. */
#define FR_ROTATION_TOLERANCE 4e-3

typedef struct fr_pose {
    fr_mat4 view_from_world;
    fr_vec3 up; /* unit: the axis of a turntable */
    fr_optional_vec3 target;
    fr_optional target_distance; /* along the view axis */
    bool orbits;                 /* framing has yet to move the eye back from the target */
} fr_pose;

/* The pose before its moves. An orbit's eye is left at its target, or at `center` if it has none. */
bool fr_pose_from_camera(fr_job *job, const fr_camera *camera, fr_vec3 center, fr_pose *pose);

/* Extrinsics start with the rotation nearest to R. Far from the origin, where that would move the picture by
 * over a quarter of a pixel, this puts back R as it was given. */
void fr_pose_keep_rounding(const fr_camera *camera, const fr_subject *subject, const fr_frustum *frustum,
                           fr_rect viewport, fr_pose *pose);

/* Fails at `field` unless the matrix is a rotation, but for rounding. */
bool fr_check_rotation(fr_job *job, const fr_mat3 *rotation, const char *field);

/* The view matrix of an eye whose right and backward axes, unit and perpendicular, are u and n. */
fr_mat4 fr_view_from_axes(fr_vec3 eye, fr_vec3 u, fr_vec3 n);

/* Moves the eye along the camera's own axes. */
void fr_pose_slide(fr_pose *pose, fr_vec3 offset);
void fr_pose_move(fr_pose *pose, const fr_move *move);

/* Turns a view matrix to OpenCV's [R t], and back: y and z change sign. */
fr_mat4 fr_swap_opencv_axes(const fr_mat4 *matrix);

#endif
