#include "scene/texture.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/job.h"
#include "base/memory.h"
#include "frusta/draw.h"
#include "math/simd.h"
#include "math/srgb.h"
#include "mesh/memo.h"
#include "pool/pool.h"

enum {
    ROWS = 32,
    MOST_WIDENED_COLORS = 4096 * 4096, /* texels of the finest level */
    SLACK = 16                         /* bytes that the sampler reads at a texel */
};

static uint32_t from_data_byte[256], from_color_byte[256];

static void fill_byte_tables(void) {
    for (int byte = 0; byte < 256; byte++) {
        from_data_byte[byte] = (uint32_t)byte * 257;
        from_color_byte[byte] = (uint32_t)rintf(fr_linear_from_byte()[byte] * 65535);
    }
}

typedef struct builder {
    fr_texture *texture;
    const fr_image *image;
    fr_texture_kind kind;
    atomic_bool translucent;
    int level; /* being made */
} builder;

static int side_at(int side, int level) {
    return FR_MAX(side >> level, 1);
}

static void widen_bytes(const fr_texture *texture, const uint8_t *bytes, size_t count, fr_texel *restrict to) {
    for (size_t i = 0; i < count; i++)
        to[i] = fr_texel_from_bytes(texture, bytes + 4 * i);
}

static bool fill_finest_rows(fr_job *job, fr_arena *scratch, void *user, size_t strip) {
    (void)job, (void)scratch;
    builder *b = user;
    fr_texture *texture = b->texture;
    size_t width = (size_t)texture->width;
    unsigned alphas = 255;
    for (int y = (int)strip * ROWS; y < FR_MIN(((int)strip + 1) * ROWS, texture->height); y++) {
        const uint8_t *from = b->image->pixels + 4 * width * y;
        size_t first = fr_texel_index(texture, 0, 0, y);
        if (texture->finest == FR_FINEST_TEXELS)
            widen_bytes(texture, from, width, texture->texels + first);
        else
            memcpy((uint8_t *)fr_texture_bytes(texture) + 4 * first, from, 4 * width);
        for (size_t x = 0; x < width; x++)
            alphas &= from[4 * x + 3];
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
static fr_texel average(const fr_texel *corner, int pitch, footprint across, footprint down, bool by_alpha) {
    quad sum = {0};
    quad weights = {0};
    for (int y = 0; y < down.count; y++)
        for (int x = 0; x < across.count; x++) {
            const uint16_t *c = corner[y * pitch + x].rgba;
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
static fr_texel average_of_four(const fr_texel *corner, int pitch) {
    const uint64_t alternate = 0x0000ffff0000ffff;
    uint64_t words[4];
    memcpy(words, corner, 2 * sizeof *corner);
    memcpy(words + 2, corner + pitch, 2 * sizeof *corner);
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
    const builder *b = user;
    fr_texture *texture = b->texture;
    int from_width = side_at(texture->width, b->level - 1);
    int from_height = side_at(texture->height, b->level - 1);
    int width = side_at(from_width, 1);
    bool by_alpha = texture->translucent && b->kind == FR_TEXTURE_COLOR;
    int pitch = texture->sizes[b->level - 1].pitch;
    bool from_bytes = b->level == 1 && texture->finest != FR_FINEST_TEXELS;
    fr_texel *widened = from_bytes ? fr_arena_alloc(scratch, job, 3 * (size_t)pitch, sizeof *widened) : NULL;
    if (from_bytes && !widened)
        return false;
    for (int y = (int)strip * ROWS; y < FR_MIN(((int)strip + 1) * ROWS, side_at(from_height, 1)); y++) {
        size_t first = fr_texel_index(texture, b->level - 1, 0, 2 * y);
        const fr_texel *from = from_bytes ? widened : texture->texels + first;
        fr_texel *to = texture->texels + fr_texel_index(texture, b->level, 0, y);
        footprint down = footprint_of(from_height, y);
        for (size_t row = 0; from_bytes && row < (size_t)down.count; row++)
            widen_bytes(texture, fr_texture_bytes(texture) + 4 * (first + row * pitch), (size_t)from_width,
                        widened + row * pitch);
        if (!by_alpha && from_width % 2 == 0 && from_height % 2 == 0)
            for (int x = 0; x < width; x++)
                to[x] = average_of_four(from + 2 * x, pitch);
        else
            for (int x = 0; x < width; x++)
                to[x] = average(from + 2 * x, pitch, footprint_of(from_width, x), down, by_alpha);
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
    for (b->level = 0; b->level < texture->levels; b->level++) {
        size_t strips = (size_t)(side_at(texture->height, b->level) + ROWS - 1) / ROWS;
        if (!fr_parallel_for(job, strips, b->level ? shrink_rows : fill_finest_rows, b))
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
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_byte_tables);
    size_t pixels = (size_t)image->width * image->height;
    fr_texture shape = {.width = image->width,
                        .height = image->height,
                        .greatest_alpha = greatest_alpha(image),
                        .serial = fr_next_serial(),
                        .finest = kind != FR_TEXTURE_COLOR       ? FR_FINEST_LINEAR_BYTES
                                  : pixels > MOST_WIDENED_COLORS ? FR_FINEST_SRGB_BYTES
                                                                 : FR_FINEST_TEXELS,
                        .from_byte = kind == FR_TEXTURE_COLOR ? from_color_byte : from_data_byte};
    for (; FR_MAX(shape.width, shape.height) >> shape.levels; shape.levels++) {
        int width = side_at(shape.width, shape.levels);
        int height = side_at(shape.height, shape.levels);
        shape.sizes[shape.levels] = (fr_level_size){(float)width, (float)height, width, width - 1, height - 1};
    }
    for (int level = shape.levels - 1; level > 0; level--)
        shape.starts[level - 1] = shape.starts[level] + shape.sizes[level].pitch * side_at(shape.height, level);
    size_t bytes =
        (size_t)shape.starts[0] * sizeof(fr_texel) +
        (size_t)shape.sizes[0].pitch * shape.height * (shape.finest == FR_FINEST_TEXELS ? sizeof(fr_texel) : 4);
    builder b = {fr_alloc(job, sizeof shape + bytes + SLACK, 1), image, .kind = kind};
    if (!b.texture)
        return NULL;
    *b.texture = shape;
    memset((char *)b.texture->texels + bytes, 0, SLACK);
    if (fill_levels(job, &b))
        return b.texture;
    fr_free(b.texture);
    return NULL;
}

void fr_texture_destroy(fr_texture *texture) {
    fr_free(texture);
}
