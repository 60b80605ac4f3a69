/* A lens in both directions, a vector at a time. Rays are in view space. */
#ifndef FR_CAMERA_LENS_VECTORS_H
#define FR_CAMERA_LENS_VECTORS_H

#include "camera/lens.h"
#include "math/simd3.h"
#include "math/simd_elementary.h"

/* OpenCV's order. */
enum { K1, K2, P1, P2, K3, K4, K5, K6, S1, S2, S3, S4 };

/* A point of the image plane, and its derivatives by the ray's two coordinates. */
typedef struct distorted {
    vfloat x, y;
    vfloat xx, xy, yx, yy;
} distorted;

FR_INLINE distorted distort(const float k[12], vfloat x, vfloat y) {
    vfloat q = x * x + y * y;
    vfloat under = 1 / (1 + q * (k[K4] + q * (k[K5] + q * k[K6])));
    vfloat gain = (1 + q * (k[K1] + q * (k[K2] + q * k[K3]))) * under;
    vfloat gain_by_q =
        (k[K1] + q * (2 * k[K2] + q * (3 * k[K3])) - gain * (k[K4] + q * (2 * k[K5] + q * (3 * k[K6])))) *
        under;
    vfloat common = gain + 2 * (k[P1] * y + k[P2] * x);
    vfloat x_by_q = 2 * (x * gain_by_q + (k[P2] + k[S1]) + q * (2 * k[S2]));
    vfloat y_by_q = 2 * (y * gain_by_q + (k[P1] + k[S3]) + q * (2 * k[S4]));
    return (distorted){x * common + q * (k[P2] + k[S1] + q * k[S2]),
                       y * common + q * (k[P1] + k[S3] + q * k[S4]),
                       common + x * (x_by_q + 2 * k[P2]),
                       y * x_by_q + x * (2 * k[P1]),
                       x * y_by_q + y * (2 * k[P2]),
                       common + y * (y_by_q + 2 * k[P1])};
}

FR_INLINE vfloat fisheye_radius(const float k[12], vfloat angle) {
    vfloat q = angle * angle;
    return angle * (1 + q * (k[0] + q * (k[1] + q * (k[2] + q * k[3]))));
}

/* From 0 to pi, for an `aside` of at least 0. Halving the angle three times leaves a short series. */
FR_INLINE vfloat angle_from_axis(vfloat aside, vfloat ahead) {
    vfloat along = v_abs(ahead);
    for (int i = 0; i < 3; i++)
        along += v_sqrt(aside * aside + along * along);
    vfloat t = aside / v_max(along, v_splat(1e-30F));
    vfloat q = t * t;
    vfloat angle = 8 * t * (1 - q * (1 / 3.0F - q * (0.2F - q * (1 / 7.0F - q * (1 / 9.0F)))));
    return v_select(ahead < 0, FR_PI_F - angle, angle);
}

/* Where rays meet the image plane. The result means nothing in the lanes that are not `seen`. */
FR_INLINE void lens_points(const fr_lens_map *map, v3 ray, vfloat *x, vfloat *y, vint *seen) {
    vfloat aside = v_sqrt(ray.x * ray.x + ray.y * ray.y);
    if (map->fisheye) {
        vfloat angle = angle_from_axis(aside, -ray.z);
        vfloat scale = fisheye_radius(map->k, angle) / v_max(aside, v_splat(1e-30F));
        *x = ray.x * scale;
        *y = -ray.y * scale;
        *seen = angle <= map->most_spread;
        return;
    }
    vfloat inverse = 1 / ray.z;
    distorted point = distort(map->k, -ray.x * inverse, ray.y * inverse);
    *x = point.x;
    *y = point.y;
    *seen = aside <= -ray.z * map->most_spread;
}

/* ---- From pixels to rays, by Newton's method ------------------------------------------------------------ */

enum { MOST_NEWTON_STEPS = 14 };

/* A vector of pixels whose rays are sought. A lane stops by its own error alone, so its result does not depend
 * on the vector's width. */
typedef struct inversion {
    vfloat x, y, radius; /* on the image plane */
    vfloat guess[2];     /* the ray's x and y at z = 1; for a fisheye, its angle alone */
    vint hopeful;        /* not surely past the lens's end */
    vint seen;           /* the guess is good enough */
} inversion;

/* For pixel coordinates of the frame. The first guess is short of any fold. */
FR_INLINE void begin_inversion(const fr_lens_map *map, vfloat x, vfloat y, inversion *goal) {
    const float(*m)[3] = map->plane_from_pixel;
    goal->x = m[0][0] * x + m[0][1] * y + m[0][2];
    goal->y = m[1][1] * y + m[1][2];
    goal->radius = v_sqrt(goal->x * goal->x + goal->y * goal->y);
    goal->hopeful = goal->radius <= map->most_radius + map->skewness;
    vfloat place = v_clamp(goal->radius * (FR_LENS_TABLE / map->most_radius), 0, FR_LENS_TABLE);
    int32_t rows[FR_LANES];
    vi_store(rows, vi_truncate(place));
    vfloat spreads[4];
    v_load_rows(spreads, map->spreads, rows, 1, 1);
    vfloat spread = v_mix(spreads[0], spreads[1], place - v_from_int(vi_truncate(place)));
    if (map->ends)
        spread = v_min(spread, v_splat(0.97F * map->most_spread));
    vfloat scale = spread / v_max(goal->radius, v_splat(1e-30F));
    goal->guess[0] = map->fisheye ? spread : goal->x * scale;
    goal->guess[1] = goal->y * scale;
}

/* Returns the lanes that must go on, given the square of each one's error. */
FR_INLINE vint judge_guess(const fr_lens_map *map, inversion *goal, vfloat error) {
    goal->seen = goal->hopeful & (error <= map->close_enough);
    return goal->hopeful & (error > map->close);
}

FR_INLINE bool undistort(const fr_lens_map *map, inversion *goal, bool last) {
    vfloat x = goal->guess[0];
    vfloat y = goal->guess[1];
    distorted at = distort(map->k, x, y);
    vfloat off_x = goal->x - at.x;
    vfloat off_y = goal->y - at.y;
    vint busy = judge_guess(map, goal, off_x * off_x + off_y * off_y);
    if (last || !vi_any(busy))
        return false;
    vfloat inverse = 1 / (at.xx * at.yy - at.xy * at.yx);
    vfloat next_x = x + (off_x * at.yy - off_y * at.xy) * inverse;
    vfloat next_y = y + (off_y * at.xx - off_x * at.yx) * inverse;
    vfloat reach = next_x * next_x + next_y * next_y;
    vint beyond = reach > map->most_spread * map->most_spread;
    if (vi_any(beyond)) { /* it goes only halfway to the end */
        vfloat back =
            v_select(beyond, 0.5F * (v_sqrt(x * x + y * y) + map->most_spread) / v_sqrt(reach), v_splat(1));
        next_x *= back;
        next_y *= back;
    }
    busy &= reach < 1e30F;
    goal->guess[0] = v_select(busy, next_x, x);
    goal->guess[1] = v_select(busy, next_y, y);
    return true;
}

FR_INLINE bool unbend_fisheye(const fr_lens_map *map, inversion *goal, bool last) {
    const float *k = map->k;
    vfloat angle = goal->guess[0];
    vfloat off = goal->radius - fisheye_radius(k, angle);
    vint busy = judge_guess(map, goal, off * off);
    if (last || !vi_any(busy))
        return false;
    vfloat q = angle * angle;
    vfloat next = angle + off / v_max(1 + q * (3 * k[0] + q * (5 * k[1] + q * (7 * k[2] + q * (9 * k[3])))),
                                      v_splat(1e-6F));
    next = v_select(next > map->most_spread, 0.5F * (angle + map->most_spread), next);
    goal->guess[0] = v_select(busy, v_clamp(next, 0, FR_PI_F), angle);
    return true;
}

/* Takes steps until each is done. One step is a long chain, so it is taken for all before the next. At
 * most 64. */
FR_INLINE void invert_lens(const fr_lens_map *map, inversion *goals, int count) {
    uint64_t busy = UINT64_MAX >> (64 - count);
    for (int step = 0; busy; step++)
        for (uint64_t left = busy; left; left &= left - 1) {
            int i = __builtin_ctzll(left);
            bool last = step == MOST_NEWTON_STEPS;
            if (!(map->fisheye ? unbend_fisheye(map, &goals[i], last) : undistort(map, &goals[i], last)))
                busy ^= (uint64_t)1 << i;
        }
}

/* A pixel that is not `seen` gets a ray near the lens's end. */
FR_INLINE v3 inverted_ray(const fr_lens_map *map, const inversion *goal) {
    if (!map->fisheye)
        return (v3){goal->guess[0], -goal->guess[1], v_splat(-1)};
    vfloat sine, cosine;
    v_sincos_turns(goal->guess[0] * (0.5F / FR_PI_F), &sine, &cosine);
    vfloat scale = sine / v_max(goal->radius, v_splat(1e-30F));
    return (v3){goal->x * scale, -goal->y * scale, -cosine};
}

/* All three steps, for one vector. */
FR_INLINE v3 lens_rays(const fr_lens_map *map, vfloat x, vfloat y, vint *seen) {
    inversion goal;
    begin_inversion(map, x, y, &goal);
    invert_lens(map, &goal, 1);
    *seen = goal.seen;
    return inverted_ray(map, &goal);
}

#endif
