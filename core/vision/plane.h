/* The plane z = 0 of a photograph: where it lies, and what it measures. */
#ifndef FR_VISION_PLANE_H
#define FR_VISION_PLANE_H

#include "frusta/photo.h"

/* From the camera's intrinsics and rotation, sets its translation, the homography and the scale. */
bool fr_place_plane(fr_job *job, const fr_photo_marks *marks, fr_calibration *calibration);

#endif
