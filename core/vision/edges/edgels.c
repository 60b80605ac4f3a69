/* Canny's maxima of the gradient, placed by a parabola along x or y, as in Grompone von Gioi and Randall, "A
 * Sub-Pixel Edge Detector: an Implementation of the Canny/Devernay Algorithm", 2017. */
#include "vision/edges/edgels.h"

#include "base/job.h"
#include "base/memory.h"
#include "math/simd.h"
#include "pool/pool.h"

enum { BAND_ROWS = 96, RING = 8 };

/* Grey levels over two pixels, after smoothing. Below it, rounding to bytes decides the gradient's direction.
 */
static const float LEAST_GRADIENT = 3;
static const float LEAST_SEED_GRADIENT = 5;

typedef uint8_t vbyte __attribute__((vector_size(FR_LANES)));
typedef uint16_t vshort __attribute__((vector_size(2 * FR_LANES)));

typedef struct picture {
    const fr_grey *grey;
    fr_edgel *edgels;
} picture;

/* Each stage keeps its last rows in a ring. A row has a vector to spare at each end. */
typedef struct band {
    int width;
    size_t stride;
    float *memory;
} band;

typedef enum stage { BRIGHTNESS, SMOOTHED_ACROSS, SMOOTHED, MAGNITUDE, STAGE_COUNT } stage;

static float *row_of(const band *b, stage which, int y) {
    return b->memory + (size_t)(which * RING + (y & (RING - 1))) * b->stride + FR_LANES;
}

/* A Gaussian of 0.87 pixels. */
FR_INLINE vfloat smooth(const float *a, const float *b, const float *c, const float *d, const float *e) {
    return (v_load(a) + v_load(e)) * (1.0F / 32) + (v_load(b) + v_load(d)) * (8.0F / 32) +
           v_load(c) * (14.0F / 32);
}

static void smooth_across(const band *b, const uint8_t *pixels, int y) {
    float *in = row_of(b, BRIGHTNESS, 0);
    float *out = row_of(b, SMOOTHED_ACROSS, y);
    int width = b->width;
    int x = 0;
    for (; x + FR_LANES <= width; x += FR_LANES) {
        vbyte bytes;
        memcpy(&bytes, pixels + x, sizeof bytes);
        v_store(in + x, v_from_int(__builtin_convertvector(__builtin_convertvector(bytes, vshort), vint)));
    }
    for (; x < width; x++)
        in[x] = pixels[x];
    for (x = 0; x < width; x += FR_LANES)
        v_store(out + x, smooth(in + x - 2, in + x - 1, in + x, in + x + 1, in + x + 2));
}

static void smooth_down(const band *b, int y) {
    const float *in[5];
    for (int i = 0; i < 5; i++)
        in[i] = row_of(b, SMOOTHED_ACROSS, y + i - 2);
    float *out = row_of(b, SMOOTHED, y);
    for (int x = 0, width = b->width; x < width; x += FR_LANES)
        v_store(out + x, smooth(in[0] + x, in[1] + x, in[2] + x, in[3] + x, in[4] + x));
}

typedef struct three_rows {
    const float *above, *at, *below;
} three_rows;

static three_rows rows_around(const band *b, stage which, int y) {
    return (three_rows){row_of(b, which, y - 1), row_of(b, which, y), row_of(b, which, y + 1)};
}

FR_INLINE void gradient(three_rows smoothed, int x, vfloat *gx, vfloat *gy) {
    *gx = v_load(smoothed.at + x + 1) - v_load(smoothed.at + x - 1);
    *gy = v_load(smoothed.below + x) - v_load(smoothed.above + x);
}

static void measure_gradient(const band *b, int y) {
    three_rows smoothed = rows_around(b, SMOOTHED, y);
    float *out = row_of(b, MAGNITUDE, y);
    for (int x = 0, width = b->width; x < width; x += FR_LANES) {
        vfloat gx, gy;
        gradient(smoothed, x, &gx, &gy);
        v_store(out + x, v_sqrt(gx * gx + gy * gy));
    }
}

/* Each lane is an fr_edgel. */
FR_INLINE vint maxima(three_rows smoothed, three_rows magnitudes, int x, int y) {
    vfloat gx, gy;
    gradient(smoothed, x, &gx, &gy);
    vint in_y = v_abs(gy) > v_abs(gx);
    vfloat peak = v_load(magnitudes.at + x);
    vfloat before = v_select(in_y, v_load(magnitudes.above + x), v_load(magnitudes.at + x - 1));
    vfloat after = v_select(in_y, v_load(magnitudes.below + x), v_load(magnitudes.at + x + 1));
    vint found = (peak > before) & (peak >= after) & (peak > LEAST_GRADIENT);
    vfloat bend = v_select(found, (peak - before) + (peak - after), v_splat(1));
    vuint offset = (vuint)vi_round((after - before) * (0.5F * FR_EDGEL_OFFSET_STEPS) / bend) & 255;
    vfloat to_steps = (float)FR_EDGEL_NORMAL_STEPS / v_max(peak, v_splat(1));
    vint along = vi_select(in_y, vi_lanes() + x, vi_splat(y));
    vint seed = ((along & (FR_SEED_SPACING - 1)) == 0) & (peak >= LEAST_SEED_GRADIENT);
    vuint state = (vuint)(vi_truncate(v_clamp(peak, 1, FR_EDGEL_STRENGTH)) | (in_y & FR_EDGEL_OFFSET_IN_Y) |
                          (seed & FR_EDGEL_SEED));
    return found & (vint)(state | offset << 8 | ((vuint)vi_round(gx * to_steps) & 255) << 16 |
                          (vuint)vi_round(gy * to_steps) << 24);
}

static void keep_maxima(const band *b, int y, fr_edgel *out) {
    three_rows smoothed = rows_around(b, SMOOTHED, y);
    three_rows magnitudes = rows_around(b, MAGNITUDE, y);
    int last = b->width - FR_EDGEL_BORDER - FR_LANES;
    for (int x = FR_EDGEL_BORDER; x < last; x += FR_LANES)
        vi_store(out + x, maxima(smoothed, magnitudes, x, y));
    vi_store(out + last, maxima(smoothed, magnitudes, last, y));
}

static bool fill_band(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    const picture *p = user;
    size_t width = (size_t)p->grey->width;
    band b = {p->grey->width, (width / FR_LANES + 3) * FR_LANES, NULL};
    b.memory = fr_arena_zeroed(scratch, job, b.stride * STAGE_COUNT * RING, sizeof(float));
    if (!b.memory)
        return false;
    int top = FR_EDGEL_BORDER + (int)index * BAND_ROWS;
    int bottom = FR_MIN(top + BAND_ROWS, p->grey->height - FR_EDGEL_BORDER);
    for (int y = top - 4; y < bottom + 4; y++) {
        smooth_across(&b, p->grey->pixels + (size_t)y * width, y);
        if (y >= top)
            smooth_down(&b, y - 2);
        if (y >= top + 2)
            measure_gradient(&b, y - 3);
        if (y >= top + 4)
            keep_maxima(&b, y - 4, p->edgels + (size_t)(y - 4) * width);
    }
    return true;
}

fr_edgel *fr_find_edgels(fr_job *job, const fr_grey *grey) {
    enum { LEAST_SIDE = 2 * FR_EDGEL_BORDER + 16 }; /* room for the widest vector */
    picture p = {grey, fr_alloc_zeroed(job, (size_t)grey->width * (size_t)grey->height, sizeof(fr_edgel))};
    if (!p.edgels || grey->width < LEAST_SIDE || grey->height < LEAST_SIDE)
        return p.edgels;
    int rows = grey->height - 2 * FR_EDGEL_BORDER;
    if (fr_parallel_for(job, (size_t)(rows + BAND_ROWS - 1) / BAND_ROWS, fill_band, &p))
        return p.edgels;
    fr_free(p.edgels);
    return NULL;
}
