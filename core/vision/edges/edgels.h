/* Edgels: the points at which a picture's brightness changes fastest, to a fraction of a pixel. */
#ifndef FR_VISION_EDGES_EDGELS_H
#define FR_VISION_EDGES_EDGELS_H

#include "vision/edges/grey.h"

/* A power of two, and less than the shortest line. */
enum { FR_SEED_SPACING = 8 };

/* Pixels this near the picture's border have no edgel. */
enum { FR_EDGEL_BORDER = 4 };

enum {
    FR_EDGEL_STRENGTH = 63, /* the bits of `state` that rank the gradient, from 1; 0 where there is no edgel */
    FR_EDGEL_OFFSET_IN_Y = 64, /* `offset` is along y instead of x */
    FR_EDGEL_SEED = 128, /* it is strong, and in one of every FR_SEED_SPACING rows or columns along its edge */
    FR_EDGEL_OFFSET_STEPS = 254, /* in a pixel */
    FR_EDGEL_NORMAL_STEPS = 127  /* in a length of 1 */
};

typedef struct fr_edgel {
    uint8_t state;
    int8_t offset;    /* from the pixel's centre */
    int8_t normal[2]; /* toward the brighter side */
} fr_edgel;

/* One for each pixel, from fr_alloc; or NULL with the job's error set. */
fr_edgel *fr_find_edgels(fr_job *job, const fr_grey *grey);

#endif
