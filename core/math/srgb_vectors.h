/* The sRGB transfer curve for kernels. */
#ifndef FR_MATH_SRGB_VECTORS_H
#define FR_MATH_SRGB_VECTORS_H

#include "math/simd.h"

/* sRGB in 0 to 255, within 0.01 and not yet rounded, of a linear value that is clamped to 0 to 1. The curve is
 * a polynomial in the fourth root, fitted for least maximum error. */
FR_INLINE vfloat v_srgb_from_linear(vfloat linear) {
    linear = v_max(linear, v_splat(0));
    vfloat root = v_sqrt(v_sqrt(v_clamp(linear, 0.0031308F, 1)));
    vfloat curve = (((20.73969F * root - 85.55458F) * root + 286.2856F) * root + 50.01386F) * root - 16.47582F;
    return v_min(linear * (12.92F * 255), curve); /* the straight part is the lesser only below the bend */
}

#endif
