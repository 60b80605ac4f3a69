/* Near and far planes that cut nothing, and still leave pseudodepth its contrast. */
#ifndef FR_CAMERA_DEPTH_RANGE_H
#define FR_CAMERA_DEPTH_RANGE_H

#include "camera/frustum.h"
#include "camera/subject.h"

/* Sets the value of each of the frustum's near and far that is not given. */
void fr_choose_depth_range(fr_subject *subject, const fr_mat4 *view_from_world, fr_frustum *frustum);

#endif
