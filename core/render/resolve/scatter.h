/* From vectors of fragments to their pixels in the frame's arrays. A lane past the last fragment repeats it. */
#ifndef FR_RENDER_RESOLVE_SCATTER_H
#define FR_RENDER_RESOLVE_SCATTER_H

#include "render/tile.h"

/* A vector of pixels of the frame, which has fewer than 2^31. */
typedef struct destination {
    uint32_t indices[FR_LANES];
    bool side_by_side;
} destination;

/* `first` is the index of the tile's first pixel. */
FR_INLINE destination destination_of(size_t first, int width, const uint32_t *places) {
    destination to;
    vint indices = pixel_indices(places, width) + (int32_t)first;
    vi_store(to.indices, indices);
    to.side_by_side = vi_consecutive(indices);
    return to;
}

/* For an array with four bytes a pixel. */
FR_INLINE void scatter(void *array, const destination *to, vint values) {
    if (to->side_by_side) {
        vi_store((char *)array + 4 * (size_t)to->indices[0], values);
        return;
    }
    uint32_t words[FR_LANES];
    vi_store(words, values);
    FR_UNROLL
    for (int lane = 0; lane < FR_LANES; lane++)
        memcpy((char *)array + 4 * (size_t)to->indices[lane], words + lane, 4);
}

FR_INLINE void scatter3(float *array, const destination *to, v3 values) {
    quad rows[FR_LANES];
    v_to_rows(rows, values.x, values.y, values.z, values.z);
    for (int lane = 0; lane < FR_LANES; lane++)
        memcpy(array + 3 * (size_t)to->indices[lane], rows + lane, 3 * sizeof(float));
}

#endif
