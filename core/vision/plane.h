/* The plane z = 0 of a photograph: where it lies, and what it measures. */
#ifndef FR_VISION_PLANE_H
#define FR_VISION_PLANE_H

#include "frusta/photo.h"

/* From the camera's intrinsics and rotation, sets its translation, the homography and the scale. Of the options
 * it uses the heights, and the known camera's distance from the origin. */
bool fr_place_plane(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                    fr_calibration *calibration);

/* From a pixel on the plane to one straight above or below it. An error's field is as for fr_measure. */
bool fr_measure_height(fr_job *job, const fr_calibration *calibration, fr_segment segment, double *height);

#endif
