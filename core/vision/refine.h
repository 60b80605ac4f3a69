/* Fitting a camera's orientation to all the marks at once. */
#ifndef FR_VISION_REFINE_H
#define FR_VISION_REFINE_H

#include "vision/orientation.h"

/* Improves an estimate until the ends of the lines miss it least, which is the most likely camera if their
 * errors are alike. Sets the calibration's rms, and adds the doubts that the fit raises. */
bool fr_refine_orientation(fr_job *job, const fr_sighting *sighting, fr_orientation *orientation,
                           fr_calibration *calibration);

#endif
