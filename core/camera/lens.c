#include "camera/lens.h"

#include "base/job.h"
#include "camera/lens_vectors.h"
#include "camera/viewport.h"
#include "math/elementary.h"
#include "math/mat4.h"

/* The tangent of 88 degrees. */
#define MOST_TANGENT 28.6

static double radius_at(const fr_lens *lens, double spread) {
    const double *k = lens->coefficients;
    double q = spread * spread;
    if (lens->model == FR_LENS_FISHEYE)
        return spread * (1 + q * (k[0] + q * (k[1] + q * (k[2] + q * k[3]))));
    return spread * (1 + q * (k[K1] + q * (k[K2] + q * k[K3]))) / (1 + q * (k[K4] + q * (k[K5] + q * k[K6])));
}

static double spread_of(const fr_lens *lens, fr_vec3 point) {
    double aside = sqrt(point.x * point.x + point.y * point.y);
    if (lens->model == FR_LENS_FISHEYE)
        return fr_atan2(aside, -point.z) * (FR_PI / 180);
    return point.z < 0 ? aside / -point.z : NAN;
}

fr_vec3 fr_lens_distort(const fr_lens *lens, fr_vec3 point) {
    double spread = spread_of(lens, point);
    double aside = sqrt(point.x * point.x + point.y * point.y);
    if (isnan(spread) || (aside == 0 && point.z >= 0))
        return (fr_vec3){NAN, NAN, NAN};
    double scale = aside > 0 ? radius_at(lens, spread) / aside : 0;
    fr_vec2 bent = {point.x * scale, -point.y * scale};
    if (lens->model == FR_LENS_DISTORTION) {
        const double *k = lens->coefficients;
        double x = point.x / -point.z;
        double y = point.y / point.z;
        double q = spread * spread;
        bent.x += 2 * k[P1] * x * y + k[P2] * (q + 2 * x * x) + q * (k[S1] + q * k[S2]);
        bent.y += 2 * k[P2] * x * y + k[P1] * (q + 2 * y * y) + q * (k[S3] + q * k[S4]);
    }
    return (fr_vec3){bent.x, -bent.y, -1};
}

bool fr_lens_sees(const fr_lens_map *map, fr_vec3 point) {
    return spread_of(&map->lens, point) <= map->most_spread;
}

/* ---- Preparing ------------------------------------------------------------------------------------------ */

static double skewness_at(const fr_lens *lens, double spread) {
    const double *k = lens->coefficients;
    double q = spread * spread;
    return lens->model == FR_LENS_FISHEYE ? 0
                                          : q * (3 * (fabs(k[P1]) + fabs(k[P2])) + fabs(k[S1]) + fabs(k[S3]) +
                                                 q * (fabs(k[S2]) + fabs(k[S4])));
}

/* The spread of the greatest radius between two, by ternary search. */
static double find_fold(const fr_lens *lens, double low, double high) {
    for (int i = 0; i < 32; i++) {
        double third = (high - low) / 3;
        if (radius_at(lens, low + third) < radius_at(lens, high - third))
            low += third;
        else
            high -= third;
    }
    return low;
}

/* Walks outward in steps of about a quarter of a degree, or less for a long lens. */
static double find_most_spread(const fr_lens *lens, double needed_radius, bool *ends) {
    bool fisheye = lens->model == FR_LENS_FISHEYE;
    double end = fisheye ? FR_PI : MOST_TANGENT;
    double step = fr_clamp(needed_radius / 64, 1e-4, 0.004);
    double before = 0;
    *ends = true;
    for (double spread = 0; spread < end;) {
        double next = FR_MIN(spread + step * (fisheye ? 1 : 1 + spread * spread), end);
        double radius = radius_at(lens, next);
        if (!(radius > radius_at(lens, spread)))
            return find_fold(lens, before, next);
        if (radius - skewness_at(lens, next) > needed_radius) {
            *ends = false;
            return next;
        }
        before = spread;
        spread = next;
    }
    return end;
}

static void fill_table(fr_lens_map *map) {
    enum { STEPS = 4 * FR_LENS_TABLE };
    double step = (double)map->most_spread / STEPS;
    int at = 0;
    double low = 0;
    double high = radius_at(&map->lens, step);
    for (int i = 0; i <= FR_LENS_TABLE; i++) {
        double radius = (double)map->most_radius * i / FR_LENS_TABLE;
        for (; high < radius && at + 1 < STEPS; high = radius_at(&map->lens, (++at + 1) * step))
            low = high;
        map->spreads[i] = (float)((at + fr_clamp(high > low ? (radius - low) / (high - low) : 1, 0, 1)) * step);
    }
    map->spreads[FR_LENS_TABLE + 1] = map->spreads[FR_LENS_TABLE];
}

/* Returns the radius that the viewport reaches, with room for its samples. */
static double map_pixels(const fr_mat4 *pixels, fr_rect viewport, fr_lens_map *map) {
    double w = -pixels->m[3][2];
    double fx = pixels->m[0][0] / w, skew = -pixels->m[0][1] / w, cx = -pixels->m[0][2] / w;
    double fy = -pixels->m[1][1] / w, cy = -pixels->m[1][2] / w;
    const double rows[2][3] = {{1 / fx, -skew / (fx * fy), (skew * cy / fy - cx) / fx}, {0, 1 / fy, -cy / fy}};
    for (int i = 0; i < 6; i++)
        map->plane_from_pixel[i / 3][i % 3] = (float)rows[i / 3][i % 3];
    map->focal_length = FR_MAX(fabs(fx), fabs(fy));
    double reach = 0;
    for (int corner = 0; corner < 4; corner++) {
        fr_vec3 pixel = {viewport.x + (corner % 2 ? viewport.width + 2.0 : -2),
                         viewport.y + (corner / 2 ? viewport.height + 2.0 : -2), 1};
        fr_vec2 point = {fr_dot((fr_vec3){rows[0][0], rows[0][1], rows[0][2]}, pixel),
                         rows[1][1] * pixel.y + rows[1][2]};
        reach = FR_MAX(reach, sqrt(fr_dot2(point, point)));
    }
    return reach;
}

bool fr_lens_map_make(fr_job *job, const fr_lens *lens, const fr_view *view, fr_lens_map *map) {
    fr_mat4 pixels = fr_viewport_matrix(view->viewport, FR_RASTER_STANDARD);
    pixels = fr_mat4_multiply(&pixels, &view->clip_from_view);
    const double *w = pixels.m[3];
    if (w[0] != 0 || w[1] != 0 || !(w[2] < 0) || w[3] != 0 || pixels.m[1][0] != 0)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "a lens needs a perspective view, such as intrinsics give");
    *map = (fr_lens_map){.lens = *lens, .fisheye = lens->model == FR_LENS_FISHEYE};
    for (int i = 0; i < 12; i++) {
        if (!(fabs(lens->coefficients[i]) <= 1e9))
            return fr_fail(job, FR_INVALID_VALUE, NULL,
                           "coefficient %d of the lens is %g; it must be within +-1e9", i,
                           lens->coefficients[i]);
        map->k[i] = (float)lens->coefficients[i];
    }
    double spread = find_most_spread(lens, map_pixels(&pixels, view->viewport, map), &map->ends);
    map->most_spread = (float)FR_MAX(spread, 1e-9);
    map->most_radius = (float)fr_clamp(radius_at(lens, map->most_spread), 1e-9, 1e9);
    map->skewness = (float)skewness_at(lens, spread);
    float pixel = (float)(1 / map->focal_length);
    float close = FR_MAX(2e-4F * pixel, 3e-7F * FR_MIN(map->most_radius, 4.0F));
    float close_enough = FR_MAX(5e-3F * pixel, 4 * close);
    map->close = close * close;
    map->close_enough = close_enough * close_enough;
    fill_table(map);
    return true;
}

/* ---- Inverting ------------------------------------------------------------------------------------------ */

fr_vec3 fr_lens_ray(const fr_lens_map *map, fr_vec2 pixel) {
    vint seen;
    v3 ray = lens_rays(map, v_splat((float)pixel.x), v_splat((float)pixel.y), &seen);
    return seen[0] ? (fr_vec3){ray.x[0], ray.y[0], ray.z[0]} : (fr_vec3){NAN, NAN, NAN};
}

/* Counts from one end of a row to the first pixel that has a ray. Those that have one lie together. */
static int blind_run(const fr_lens_map *map, int from, int direction, int y, int length) {
    for (int done = 0; done < length; done += FR_LANES) {
        vint seen;
        lens_rays(map, v_from_int(from + direction * (vi_lanes() + done)), v_splat((float)y), &seen);
        if (vi_any(seen))
            return FR_MIN(done + __builtin_ctz(vi_signs(seen)), length);
    }
    return length;
}

size_t fr_lens_count_blind(const fr_lens_map *map, fr_rect pixels) {
    size_t count = 0;
    for (int y = pixels.y; map->ends && y < pixels.y + pixels.height; y++) {
        int left = blind_run(map, pixels.x, 1, y, pixels.width);
        count += (size_t)(left + blind_run(map, pixels.x + pixels.width - 1, -1, y, pixels.width - left));
    }
    return count;
}
