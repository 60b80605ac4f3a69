/* Poses as vision and robotics programs write them. Like every reader, these pass over an absent field. */
#ifndef API_SCHEMA_POSE_H
#define API_SCHEMA_POSE_H

#include "io/json/field.h"

/* Three numbers: flat, or as OpenCV's column [[x], [y], [z]], or as its row [[x, y, z]]. */
bool api_read_opencv_vector(io_field field, fr_vec3 *vector);
/* OpenCV's `rvec`. */
bool api_read_rotation_vector(io_field field, fr_mat3 *rotation);
/* A 3x3 matrix that is a rotation but for rounding, which stays in it. */
bool api_read_rotation_matrix(io_field field, fr_mat3 *rotation);
/* A 4x4 matrix, or its first three rows. The last row becomes exactly 0, 0, 0, 1. */
bool api_read_affine(io_field field, fr_mat4 *matrix);

#endif
