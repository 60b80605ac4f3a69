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

/* How much a difference counts against a tap. These were fitted to the reference pictures, and by eye. */
static const float RATIO_STRICTNESS[FR_SIGNALS] = {[FR_SIGNAL_DIFFUSE] = 0.04F,
                                                   [FR_SIGNAL_SPECULAR] = 0.12F,
                                                   [FR_SIGNAL_BACKDROP] = 0.06F,
                                                   [FR_SIGNAL_SHADOW] = 0.05F,
                                                   [FR_SIGNAL_BOUNCE] = 0.002F};
#define NORMAL_STRICTNESS 6.0F
#define DEPTH_STRICTNESS 0.7F

#define SIDE_TAP 0.6F   /* of the middle one */
#define STRAY_GAIN 8.0F /* on the square of a lone peak, as variance */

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

/* By how much each pixel is brighter than all its neighbours. */
FR_INLINE vfloat peak_height(const fr_film *film, int planes, int x, int y) {
    vfloat around = {0};
    for (int row = FR_MAX(y - 1, 0); row <= FR_MIN(y + 1, film->height - 1); row++)
        for (int dx = -1; dx <= 1; dx += row == y ? 2 : 1)
            around = v_max(v3_greatest(load_planes(film, planes + FR_RATIO, x + dx, row)), around);
    return v_max(v3_greatest(load_planes(film, planes + FR_RATIO, x, y)) - around, v_splat(0));
}

/* One pixel's two halves say little, so its variance becomes the mean of its neighbours'. It is raised where
 * the pixel shows less of the signal than they do, as on an outline, since fewer paths found it there; and
 * where it stands out of a noisy patch, so that a stray path's light is spread. */
static void blur_variance(const fr_film *film, int planes, int y) {
    static const float TAPS[5] = {1, 3, 4, 3, 1};
    for (int x = 0; x < film->width; x += FR_LANES) {
        if (!vi_any(load_plane(film, planes + FR_WEIGHT, x, y) > 0))
            continue;
        vfloat sum = {0};
        vfloat total = v_splat(1e-30F);
        vfloat squares = {0};
        for (int row = FR_MAX(y - 2, 0); row <= FR_MIN(y + 2, film->height - 1); row++)
            for (int dx = -2; dx <= 2; dx++) {
                vfloat other = load_plane(film, planes + FR_WEIGHT, x + dx, row);
                vfloat weight = TAPS[row - y + 2] * TAPS[dx + 2] * other;
                squares += weight * other;
                sum += weight * load_plane(film, planes + FR_VARIANCE, x + dx, row);
                total += weight;
            }
        vfloat scarcity = v_clamp(squares / (total * load_plane(film, planes + FR_WEIGHT, x, y)), 1, 16);
        vfloat mean = sum / total;
        vfloat peak = peak_height(film, planes, x, y);
        v_store(fr_film_at(film, FR_PLANE_SPARE + FR_VARIANCE, x, y),
                mean * scarcity + STRAY_GAIN * v_min(peak * peak, 16 * mean));
    }
}

/* Which planes a pass reads and writes. */
typedef struct filter_pass {
    int ratio, variance, weight;
    int new_ratio, new_variance;
    int step;         /* between its taps */
    float strictness; /* of the ratio: by the square of its difference, over the variance */
    bool guided;      /* by normals and depths; the ground is flat */
} filter_pass;

/* A vector of pixels, as a pass compares them. */
typedef struct tap {
    v3 ratio, normal;
    vfloat variance, weight, depth;
} tap;

FR_INLINE tap load_tap(const fr_film *film, const filter_pass *pass, int x, int y) {
    if (y < 0 || y >= film->height)
        return (tap){0};
    tap t = {.ratio = load_planes(film, pass->ratio, x, y),
             .variance = load_plane(film, pass->variance, x, y),
             .weight = load_plane(film, pass->weight, x, y)};
    if (pass->guided) {
        t.normal = load_planes(film, FR_PLANE_NORMAL, x, y);
        t.depth = load_plane(film, FR_PLANE_DEPTH, x, y);
    }
    return t;
}

/* From 1 for the same surface down to 0. A pixel that shows less of the signal counts for less. */
FR_INLINE vfloat likeness(const filter_pass *pass, const tap *own, const tap *other, vfloat per_depth,
                          vfloat per_weight) {
    vfloat share = v_min(other->weight * per_weight, v_splat(1));
    if (!pass->guided)
        return share;
    float per_turn = NORMAL_STRICTNESS * (float)pass->step;
    v3 turn = v3_sub(other->normal, own->normal);
    vfloat gap = (other->depth - own->depth) * per_depth;
    return falloff(per_turn * v3_dot(turn, turn) + gap * gap) * share;
}

FR_INLINE vfloat agreement(const tap *own, v3 ratio, vfloat per_variance) {
    v3 change = v3_sub(ratio, own->ratio);
    return falloff(v3_dot(change, change) * per_variance);
}

/* Opposite taps also count if their mean agrees, so that a gradient is smoothed as well as a flat patch. */
FR_INLINE void filter_vector(const fr_film *film, const filter_pass *pass, int x, int y) {
    static const int OFFSETS[4][2] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}};
    tap own = load_tap(film, pass, x, y);
    vfloat per_weight = 1 / v_max(own.weight, v_splat(1e-20F));
    vfloat per_depth = DEPTH_STRICTNESS /
                       v_max(load_plane(film, FR_PLANE_DEPTH_STEP, x, y) * (float)pass->step, v_splat(1e-12F));
    v3 sum = own.ratio;
    vfloat variance = own.variance;
    vfloat total = v_splat(1);
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        int dx = OFFSETS[i][0] * pass->step;
        int dy = OFFSETS[i][1] * pass->step;
        const tap taps[2] = {load_tap(film, pass, x + dx, y + dy), load_tap(film, pass, x - dx, y - dy)};
        const vfloat alike[2] = {likeness(pass, &own, &taps[0], per_depth, per_weight),
                                 likeness(pass, &own, &taps[1], per_depth, per_weight)};
        vfloat noise = own.variance + 0.25F * (taps[0].variance + taps[1].variance) + 1e-12F;
        v3 mean = v3_scale(v3_add(taps[0].ratio, taps[1].ratio), v_splat(0.5F));
        vfloat as_pair = v_min(alike[0], alike[1]) * agreement(&own, mean, pass->strictness / noise);
        FR_UNROLL
        for (int k = 0; k < 2; k++) {
            vfloat alone = alike[k] * agreement(&own, taps[k].ratio,
                                                pass->strictness / (own.variance + taps[k].variance + 1e-12F));
            vfloat weight = (i < 2 ? SIDE_TAP : SIDE_TAP * SIDE_TAP) * v_max(alone, as_pair);
            sum = v3_add_scaled(sum, taps[k].ratio, weight);
            variance += weight * weight * taps[k].variance;
            total += weight;
        }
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
    filter_pass pass = {
        from + FR_RATIO,    to + FR_VARIANCE, planes + FR_WEIGHT,       to + FR_RATIO,
        from + FR_VARIANCE, 1 << (step - 1),  RATIO_STRICTNESS[signal], signal < FR_SIGNAL_SHADOW};
    for (int x = 0; x < film->width; x += FR_LANES)
        if (vi_any(load_plane(film, pass.weight, x, y) > 0))
            filter_vector(film, &pass, x, y);
}

#endif
