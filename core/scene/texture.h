/* A texture's texels are linear values in 16 bits, so that filtering needs no decoding and every sRGB byte
 * comes back exactly. Each mipmap is half as wide and high as the one before, rounded down, to 1x1.
 *
 * The finest level is three quarters of a texture, and holds no more than the image's bytes do. So it is kept
 * as those bytes where they are cheap to widen, which is for data, and where memory matters more than speed,
 * which is for the largest colour textures. It comes last, so that an index means the same either way. */
#ifndef FR_SCENE_TEXTURE_H
#define FR_SCENE_TEXTURE_H

#include "frusta/material.h"

typedef struct fr_texel {
    uint16_t rgba[4];
} fr_texel;

typedef enum fr_finest_level { FR_FINEST_TEXELS, FR_FINEST_LINEAR_BYTES, FR_FINEST_SRGB_BYTES } fr_finest_level;

/* A level's size, in the forms that the sampler would otherwise work out for each lookup. */
typedef struct fr_level_size {
    float width, height;
    int32_t pitch, last_column, last_row;
} fr_level_size;

struct fr_texture {
    int width, height, levels;
    bool translucent;
    float greatest_alpha;
    uint64_t serial;
    fr_finest_level finest;
    const uint32_t *from_byte; /* the value of each byte of red, green or blue */
    int32_t starts[16];        /* the index of each level's first texel */
    fr_level_size sizes[16];
    fr_texel texels[];
};

/* A finest level of bytes has the texel of an index at four times that index from here. */
static inline const uint8_t *fr_texture_bytes(const fr_texture *texture) {
    return (const uint8_t *)texture->texels + 4 * (size_t)texture->starts[0];
}

static inline fr_texel fr_texel_from_bytes(const fr_texture *texture, const uint8_t rgba[4]) {
    const uint32_t *value = texture->from_byte;
    return (fr_texel){{(uint16_t)value[rgba[0]], (uint16_t)value[rgba[1]], (uint16_t)value[rgba[2]],
                       (uint16_t)(rgba[3] * 257)}};
}

static inline size_t fr_texel_index(const fr_texture *texture, int level, int x, int y) {
    return (size_t)texture->starts[level] + (size_t)y * texture->sizes[level].pitch + x;
}

static inline fr_texel fr_texel_at(const fr_texture *texture, int level, int x, int y) {
    size_t index = fr_texel_index(texture, level, x, y);
    if (level || texture->finest == FR_FINEST_TEXELS)
        return texture->texels[index];
    return fr_texel_from_bytes(texture, fr_texture_bytes(texture) + 4 * index);
}

#endif
