/* A preview's shadow fades out before the edges of its picture, in both looks. */
#ifndef FR_LOOK_GROUND_FADE_H
#define FR_LOOK_GROUND_FADE_H

#include "math/simd.h"

FR_INLINE vfloat inside_edges(vfloat x, vfloat y, float width) {
    vfloat across = v_clamp((0.985F - v_abs(x)) * (1 / width), 0, 1);
    vfloat down = v_clamp((0.985F - v_abs(y)) * (1 / width), 0, 1);
    return across * across * (3 - 2 * across) * (down * down * (3 - 2 * down));
}

/* A fading ground's shadow at a place in the viewport, where x and y run from -1 to 1. Its faint parts go
 * first, so that what is left has the outline of the shadow, and not that of the picture. */
FR_INLINE vfloat fade_shadow(vfloat shadow, vfloat x, vfloat y) {
    vfloat faint = 0.1F + 0.2F * (x * x + y * y) + 0.22F * (1 - inside_edges(x, y, 0.4F));
    vfloat corners = v_clamp((1.75F - x * x - y * y) * 0.8F, 0, 1);
    return 0.9F * inside_edges(x, y, 0.2F) * corners * shadow * shadow * shadow /
           (shadow * shadow + faint * faint * (1 - shadow));
}

#endif
