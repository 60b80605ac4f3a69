/* The first half of fr_calibrate. */
#ifndef FR_VISION_CALIBRATE_H
#define FR_VISION_CALIBRATE_H

#include "frusta/photo.h"

/* Checks the size, and the focal length if it is given. */
bool fr_check_photo_marks(fr_job *job, const fr_photo_marks *marks);

/* Sets all that fr_place_plane does not. */
bool fr_orient_by_marks(fr_job *job, const fr_photo_marks *marks, fr_calibration *calibration);

#endif
