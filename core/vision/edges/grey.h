/* A photograph's brightness, at the size at which its edges are looked for. */
#ifndef FR_VISION_EDGES_GREY_H
#define FR_VISION_EDGES_GREY_H

#include "frusta/base.h"

/* One byte a pixel, with no padding between rows. The pixels are from fr_alloc. */
typedef struct fr_grey {
    int width, height;
    uint8_t *pixels;
} fr_grey;

/* The power of two by which a photograph is shrunk first. More pixels would add time, and hardly any edges. */
static inline int fr_grey_shrink(int width, int height) {
    int shrink = 1;
    while ((width > height ? width : height) > 1400 * shrink)
        shrink *= 2;
    return shrink;
}

/* Shrunk by fr_grey_shrink, with the sides rounded up. What is transparent counts as white. */
bool fr_grey_from_image(fr_job *job, const fr_image *image, fr_grey *grey);

/* The means of 2x2 pixels, with the sides rounded down. */
bool fr_grey_halve(fr_job *job, const fr_grey *whole, fr_grey *half);

#endif
