/* The edge-aware filter: passes of 3x3 taps that lie twice as far apart each time (Dammertz et al.,
 * "Edge-avoiding a-trous wavelet transform", 2010). A tap counts if it shows the same surface, and differs by
 * no more than the noise of the two pixels explains. Each pass also works out the noise that it leaves (Schied
 * et al., "Spatiotemporal variance-guided filtering", 2017), so the filter stops by itself, and more paths get
 * less of it. */
#ifndef FR_RENDER_TRACE_FILTER_H
#define FR_RENDER_TRACE_FILTER_H

#include <assert.h>

#include "math/simd3.h"
#include "render/trace/film.h"

/* How much a difference counts against a tap. */
#define RATIO_STRICTNESS 0.04F /* by its square over the variance */
#define NORMAL_STRICTNESS 16.0F
#define DEPTH_STRICTNESS 0.7F
#define SIDE_TAP 0.6F /* of the middle one */

FR_INLINE v3 load_planes(const fr_film *film, int plane, int x, int y) {
    const float *at = fr_film_at(film, plane, x, y);
    return (v3){v_load(at), v_load(at + film->pitch), v_load(at + 2 * film->pitch)};
}

FR_INLINE vfloat load_plane(const fr_film *film, int plane, int x, int y) {
    return v_load(fr_film_at(film, plane, x, y));
}

/* Like exp(-distance), but 0 from 4 on. */
FR_INLINE vfloat falloff(vfloat distance) {
    vfloat root = v_clamp(1 - 0.25F * distance, 0, 1);
    return (root * root) * (root * root);
}

/* One pixel's two halves say little, so its variance becomes the mean of its neighbours'. */
static void blur_variance(const fr_film *film, int planes, int y) {
    static const float TAPS[5] = {1, 3, 4, 3, 1};
    for (int x = 0; x < film->width; x += FR_LANES) {
        if (!vi_any(load_plane(film, planes + FR_WEIGHT, x, y) > 0))
            continue;
        vfloat sum = {0};
        vfloat total = v_splat(1e-30F);
        for (int row = FR_MAX(y - 2, 0); row <= FR_MIN(y + 2, film->height - 1); row++)
            for (int dx = -2; dx <= 2; dx++) {
                vfloat weight =
                    TAPS[row - y + 2] * TAPS[dx + 2] * load_plane(film, planes + FR_WEIGHT, x + dx, row);
                sum += weight * load_plane(film, planes + FR_VARIANCE, x + dx, row);
                total += weight;
            }
        v_store(fr_film_at(film, FR_PLANE_SPARE + FR_VARIANCE, x, y), sum / total);
    }
}

/* Which planes a pass reads and writes. */
typedef struct filter_pass {
    int ratio, variance, weight;
    int new_ratio, new_variance;
    int step;    /* between its taps */
    bool guided; /* by normals and depths; the ground is flat */
} filter_pass;

FR_INLINE void filter_vector(const fr_film *film, const filter_pass *pass, int x, int y) {
    v3 own = load_planes(film, pass->ratio, x, y);
    vfloat own_variance = load_plane(film, pass->variance, x, y);
    vfloat per_weight = 1 / v_max(load_plane(film, pass->weight, x, y), v_splat(1e-20F));
    v3 normal = load_planes(film, FR_PLANE_NORMAL, x, y);
    vfloat depth = load_plane(film, FR_PLANE_DEPTH, x, y);
    vfloat per_depth = DEPTH_STRICTNESS /
                       v_max(load_plane(film, FR_PLANE_DEPTH_STEP, x, y) * (float)pass->step, v_splat(1e-12F));
    v3 sum = own;
    vfloat variance = own_variance;
    vfloat total = v_splat(1);
    for (int tap = 0; tap < 9; tap++) {
        int column = x + (tap % 3 - 1) * pass->step;
        int row = y + (tap / 3 - 1) * pass->step;
        if (tap == 4 || row < 0 || row >= film->height)
            continue;
        v3 other = load_planes(film, pass->ratio, column, row);
        vfloat other_variance = load_plane(film, pass->variance, column, row);
        v3 change = v3_sub(other, own);
        vfloat distance = v3_dot(change, change) * RATIO_STRICTNESS / (own_variance + other_variance + 1e-12F);
        if (pass->guided) {
            v3 turn = v3_sub(load_planes(film, FR_PLANE_NORMAL, column, row), normal);
            vfloat gap = (load_plane(film, FR_PLANE_DEPTH, column, row) - depth) * per_depth;
            distance += NORMAL_STRICTNESS * v3_dot(turn, turn) + gap * gap;
        }
        vfloat weight = (tap % 2 ? SIDE_TAP : SIDE_TAP * SIDE_TAP) * falloff(distance) *
                        v_min(load_plane(film, pass->weight, column, row) * per_weight, v_splat(1));
        sum = v3_add_scaled(sum, other, weight);
        variance += weight * weight * other_variance;
        total += weight;
    }
    vfloat inverse = 1 / total;
    v_store(fr_film_at(film, pass->new_ratio, x, y), sum.x * inverse);
    v_store(fr_film_at(film, pass->new_ratio + 1, x, y), sum.y * inverse);
    v_store(fr_film_at(film, pass->new_ratio + 2, x, y), sum.z * inverse);
    v_store(fr_film_at(film, pass->new_variance, x, y), variance * inverse * inverse);
}

/* The ratio goes to the spare planes and back, and the variance does so one step ahead. */
static void filter_row(const fr_film *film, fr_signal signal, int step, int y) {
    static_assert(FR_FILTER_PASSES % 2 == 0, "the last pass brings the ratio back");
    int planes = fr_signal_plane(signal);
    if (step == 0) {
        blur_variance(film, planes, y);
        return;
    }
    int from = step % 2 ? planes : FR_PLANE_SPARE;
    int to = step % 2 ? FR_PLANE_SPARE : planes;
    filter_pass pass = {from + FR_RATIO,    to + FR_VARIANCE, planes + FR_WEIGHT,        to + FR_RATIO,
                        from + FR_VARIANCE, 1 << (step - 1),  signal != FR_SIGNAL_SHADOW};
    for (int x = 0; x < film->width; x += FR_LANES)
        if (vi_any(load_plane(film, pass.weight, x, y) > 0))
            filter_vector(film, &pass, x, y);
}

#endif
