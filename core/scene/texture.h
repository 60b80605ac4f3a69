/* A texture's texels are linear values in 16 bits, so that filtering needs no decoding and every sRGB byte
 * comes back exactly. Each mipmap is half as wide and high as the one before, rounded down, to 1x1. */
#ifndef FR_SCENE_TEXTURE_H
#define FR_SCENE_TEXTURE_H

#include "frusta/material.h"

typedef struct fr_texel {
    uint16_t rgba[4];
} fr_texel;

struct fr_texture {
    int width, height, levels;
    bool translucent;
    float greatest_alpha;
    uint64_t serial;
    int32_t starts[16]; /* of each level in `texels` */
    fr_texel texels[];
};

#endif
