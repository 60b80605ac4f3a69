/* What the warp's kernel is given. It is compiled for each instruction set, and gives the same bytes on all. */
#ifndef FR_VISION_WARP_H
#define FR_VISION_WARP_H

#include "frusta/material.h"

enum {
    FR_WARP_LEVELS = 15,  /* enough to halve FR_MAX_SIDE down to 1 */
    FR_WARP_MAX_TAPS = 64 /* along one side of a result pixel */
};

/* Square enough that a turned picture is still read from the cache. */
enum { FR_WARP_TILE_WIDTH = 256, FR_WARP_TILE_HEIGHT = 64 };

/* The most pixels of a level that a result pixel spans in its narrower direction. */
#define FR_WARP_LEVEL_SPAN 2.5F

typedef struct fr_warp_plan {
    fr_mat3 source_from_result; /* w is above 0 where there is a picture, and at most about 1 */
    /* The source's left, right, top and bottom edges as lines in the result, which give the distance inside. */
    fr_vec3 edges[4];
    /* The source, then its halves. Each side is rounded up, so that a pixel of level n is exactly 2^n wide. */
    fr_image levels[FR_WARP_LEVELS];
    int level_count;
    fr_filter filter;
    uint8_t background[4];
    fr_image result;
} fr_warp_plan;

typedef struct fr_warp_kernel {
    void (*warp)(const fr_warp_plan *plan, fr_rect tile);
    /* Fills a tile of `half` with the means of 2x2 pixels. */
    void (*halve)(const fr_image *whole, const fr_image *half, fr_rect tile);
} fr_warp_kernel;

extern const fr_warp_kernel fr_warp_baseline, fr_warp_avx2, fr_warp_avx512;

#endif
