/* The part of a projection that decides where a point lands in the picture, whatever near and far are. */
#ifndef FR_CAMERA_SIDES_H
#define FR_CAMERA_SIDES_H

#include "frusta/base.h"

/* The rows that give clip x, y and w, scaled so that w grows by 1 for each unit of depth, or else is 1. */
typedef struct fr_sides {
    fr_vec4 x, y, w;
} fr_sides;

fr_sides fr_matrix_sides(const fr_mat4 *clip_from_view);
/* Whether the matrix has no centre of projection. */
bool fr_matrix_is_parallel(const fr_mat4 *clip_from_view);

/* The step in camera space that changes clip x, y and w by `change`. For a parallel projection, the third
 * number is the change of depth. */
fr_vec3 fr_sides_step(const fr_sides *sides, fr_vec3 change);

#endif
