/* The lens and the rotation of a camera, from the vanishing points of perpendicular axes. */
#ifndef FR_VISION_ORIENTATION_H
#define FR_VISION_ORIENTATION_H

#include "vision/vanishing.h"

/* Lengths are in the units of the photograph's frame. */
typedef struct fr_orientation {
    fr_vec2 principal_point;
    double focal_length;
    fr_mat3 rotation; /* OpenCV's R */
    bool reversed[3]; /* the axis runs against its marks, which were left-handed */
} fr_orientation;

typedef struct fr_sighting {
    const fr_photo_marks *marks;
    fr_photo_frame frame;
    bool seen[3];
    fr_vanishing axes[3]; /* of those that are seen: at least two */
} fr_sighting;

/* In closed form, which is exact for exact marks. */
bool fr_estimate_orientation(fr_job *job, const fr_sighting *sighting, fr_orientation *orientation);

/* Where the positive axis vanishes for this camera; homogeneous. */
fr_vec3 fr_orientation_vanishing(const fr_orientation *orientation, int axis);

#endif
