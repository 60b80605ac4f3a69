/* Reading the values that a camera may leave out. */
#ifndef FR_CAMERA_OPTIONAL_H
#define FR_CAMERA_OPTIONAL_H

#include "frusta/base.h"

static inline double fr_given_or(fr_optional optional, double otherwise) {
    return optional.given ? optional.value : otherwise;
}

static inline fr_vec3 fr_given_vec3_or(fr_optional_vec3 optional, fr_vec3 otherwise) {
    return optional.given ? optional.value : otherwise;
}

/* Left out, or above 0. */
static inline bool fr_positive_if_given(fr_optional optional) {
    return !optional.given || optional.value > 0;
}

#endif
