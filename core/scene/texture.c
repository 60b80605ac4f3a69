#include "scene/texture.h"

#include <math.h>
#include <stdatomic.h>

#include "base/job.h"
#include "base/memory.h"
#include "frusta/draw.h"
#include "math/simd.h"
#include "math/srgb.h"
#include "mesh/memo.h"
#include "pool/pool.h"

enum { ROWS = 32 };

typedef struct builder {
    fr_texture *texture;
    const fr_image *image;
    fr_texture_kind kind;
    uint16_t from_byte[256];
    atomic_bool translucent;
    int level; /* being made */
} builder;

static int side_at(int side, int level) {
    return FR_MAX(side >> level, 1);
}

static bool convert_rows(fr_job *job, fr_arena *scratch, void *user, size_t strip) {
    (void)job, (void)scratch;
    builder *b = user;
    size_t width = (size_t)b->image->width;
    size_t end = FR_MIN((strip + 1) * ROWS, (size_t)b->image->height) * width;
    unsigned alphas = 255;
    for (size_t i = strip * ROWS * width; i < end; i++) {
        const uint8_t *p = b->image->pixels + 4 * i;
        b->texture->texels[i] =
            (fr_texel){{b->from_byte[p[0]], b->from_byte[p[1]], b->from_byte[p[2]], (uint16_t)(p[3] * 257)}};
        alphas &= p[3];
    }
    if (alphas != 255)
        b->translucent = true;
    return true;
}

/* The texels of a row or column that one of the next level covers, by area: three where the size is odd. */
typedef struct footprint {
    int count;
    float weights[3];
} footprint;

FR_INLINE footprint footprint_of(int size, int at) {
    if (size % 2 == 0 || size == 1)
        return (footprint){FR_MIN(size, 2), {1, 1}};
    int half = size / 2;
    return (footprint){3, {(float)(half - at), (float)half, (float)(at + 1)}};
}

/* Colours are weighted by their alpha, so that those of invisible texels do not bleed into a cut-out. */
static fr_texel average(const fr_texel *corner, int width, footprint across, footprint down, bool by_alpha) {
    quad sum = {0};
    quad weights = {0};
    for (int y = 0; y < down.count; y++)
        for (int x = 0; x < across.count; x++) {
            const uint16_t *c = corner[y * width + x].rgba;
            float area = across.weights[x] * down.weights[y];
            float share = by_alpha ? area * (float)(c[3] + 64) : area;
            quad weight = {share, share, share, area};
            sum += weight * (quad){c[0], c[1], c[2], c[3]};
            weights += weight;
        }
    quad mean = sum / weights + 0.5F;
    return (fr_texel){{(uint16_t)mean[0], (uint16_t)mean[1], (uint16_t)mean[2], (uint16_t)mean[3]}};
}

/* What `average` gives for four texels of equal weight. Each channel's sum has room in 32 bits. */
static fr_texel average_of_four(const fr_texel *corner, int width) {
    const uint64_t alternate = 0x0000ffff0000ffff;
    uint64_t words[4];
    memcpy(words, corner, 2 * sizeof *corner);
    memcpy(words + 2, corner + width, 2 * sizeof *corner);
    uint64_t even = 0x200000002;
    uint64_t odd = even;
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        even += words[i] & alternate;
        odd += words[i] >> 16 & alternate;
    }
    fr_texel mean;
    memcpy(&mean, &(uint64_t){(even >> 2 & alternate) | (odd >> 2 & alternate) << 16}, sizeof mean);
    return mean;
}

static bool shrink_rows(fr_job *job, fr_arena *scratch, void *user, size_t strip) {
    (void)job, (void)scratch;
    const builder *b = user;
    fr_texture *texture = b->texture;
    int from_width = side_at(texture->width, b->level - 1);
    int from_height = side_at(texture->height, b->level - 1);
    int width = side_at(from_width, 1);
    bool by_alpha = texture->translucent && b->kind == FR_TEXTURE_COLOR;
    for (int y = (int)strip * ROWS; y < FR_MIN(((int)strip + 1) * ROWS, side_at(from_height, 1)); y++) {
        const fr_texel *from = texture->texels + texture->starts[b->level - 1] + 2 * y * from_width;
        fr_texel *to = texture->texels + texture->starts[b->level] + y * width;
        footprint down = footprint_of(from_height, y);
        if (!by_alpha && from_width % 2 == 0 && from_height % 2 == 0)
            for (int x = 0; x < width; x++)
                to[x] = average_of_four(from + 2 * x, from_width);
        else
            for (int x = 0; x < width; x++)
                to[x] = average(from + 2 * x, from_width, footprint_of(from_width, x), down, by_alpha);
    }
    return true;
}

/* Most images have an opaque pixel near their start. */
static float greatest_alpha(const fr_image *image) {
    uint8_t greatest = 0;
    for (size_t i = 0; greatest < 255 && i < (size_t)image->width * image->height; i++)
        greatest = FR_MAX(greatest, image->pixels[4 * i + 3]);
    return (float)greatest / 255;
}

static bool fill_levels(fr_job *job, builder *b) {
    fr_texture *texture = b->texture;
    const float *linear = fr_linear_from_byte();
    for (int byte = 0; byte < 256; byte++)
        b->from_byte[byte] =
            (uint16_t)(b->kind == FR_TEXTURE_COLOR ? (int)rintf(linear[byte] * 65535) : byte * 257);
    for (b->level = 0; b->level < texture->levels; b->level++) {
        size_t strips = (size_t)(side_at(texture->height, b->level) + ROWS - 1) / ROWS;
        if (!fr_parallel_for(job, strips, b->level ? shrink_rows : convert_rows, b))
            return false;
        texture->translucent = b->translucent;
    }
    return true;
}

fr_texture *fr_texture_create(fr_job *job, const fr_image *image, fr_texture_kind kind) {
    if (image->width < 1 || image->height < 1 || image->width > FR_MAX_SIDE || image->height > FR_MAX_SIDE) {
        fr_set_error(job, FR_LIMIT_EXCEEDED, NULL, "the texture is %dx%d; resize it to 1 to %d pixels a side",
                     image->width, image->height, FR_MAX_SIDE);
        return NULL;
    }
    fr_texture shape = {
        .width = image->width, .height = image->height, .greatest_alpha = greatest_alpha(image)};
    int32_t count = 0;
    for (; FR_MAX(shape.width, shape.height) >> shape.levels; shape.levels++) {
        shape.starts[shape.levels] = count;
        count += side_at(shape.width, shape.levels) * side_at(shape.height, shape.levels);
    }
    builder b = {fr_alloc(job, sizeof shape + ((size_t)count + 1) * sizeof(fr_texel), 1), image, .kind = kind};
    if (!b.texture)
        return NULL;
    *b.texture = shape;
    b.texture->serial = fr_next_serial();
    b.texture->texels[count] = (fr_texel){0}; /* the sampler reads texels in pairs */
    if (fill_levels(job, &b))
        return b.texture;
    fr_free(b.texture);
    return NULL;
}

void fr_texture_destroy(fr_texture *texture) {
    fr_free(texture);
}
