/* An environment from a picture of longitudes and latitudes. */
#include "base/job.h"
#include "frusta/draw.h"
#include "look/environment.h"
#include "math/elementary.h"
#include "pool/pool.h"

enum { LEAST_SIDE = 128, MOST_SIDE = 2048 };

typedef struct panorama {
    int width, height;
    const float *rgb;
    int taps; /* along each side of a texel, so that no pixel is missed */
    fr_sphere_map map;
} panorama;

/* atan2 over pi. The polynomial is formula 4.4.47 of Abramowitz and Stegun, good to 1e-5 radians. */
FR_INLINE vfloat half_turns(vfloat y, vfloat x) {
    vfloat t = v_min(v_abs(x), v_abs(y)) / v_max(v_max(v_abs(x), v_abs(y)), v_splat(1e-30F));
    vfloat s = t * t;
    vfloat angle = t *
                   (0.9998660F + s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F)))) *
                   (float)(1 / FR_PI);
    angle = v_select(v_abs(y) > v_abs(x), 0.5F - angle, angle);
    return v_flip(y < 0, v_select(x < 0, 1 - angle, angle));
}

FR_INLINE quad pixel_at(const panorama *p, int x, int y) {
    const float *rgb = p->rgb + 3 * ((size_t)y * p->width + x);
    quad color = {rgb[0], rgb[1], rgb[2], 0};
    quad most = FR_MOST_RADIANCE - (quad){0};
    __typeof__(color > most) over = color > most;
    return (quad)((over & (__typeof__(over))most) | (~over & (color > 0) & (__typeof__(over))color));
}

/* Adds the bilinear radiance in each direction to a texel. */
static void add_samples(const panorama *p, v3 direction, quad *texels) {
    vfloat across = v_sqrt(direction.x * direction.x + direction.z * direction.z);
    vfloat x = (0.5F + 0.5F * half_turns(direction.z, direction.x)) * (float)p->width - 0.5F;
    vfloat y = v_clamp(half_turns(across, direction.y) * (float)p->height - 0.5F, 0, (float)(p->height - 1));
    vint left = vi_floor(x);
    vint top = vi_truncate(y);
    x -= v_from_int(left);
    y -= v_from_int(top);
    vint right = (left + 1) & (left + 1 < p->width);
    vint bottom = vi_min(top + 1, vi_splat(p->height - 1));
    left += (left < 0) & p->width;
    for (int i = 0; i < FR_LANES; i++) {
        quad upper = pixel_at(p, left[i], top[i]) * (1 - x[i]) + pixel_at(p, right[i], top[i]) * x[i];
        quad lower = pixel_at(p, left[i], bottom[i]) * (1 - x[i]) + pixel_at(p, right[i], bottom[i]) * x[i];
        texels[i] += upper * (1 - y[i]) + lower * y[i];
    }
}

static bool resample_row(fr_job *job, fr_arena *scratch, void *user, size_t y) {
    (void)job;
    (void)scratch;
    const panorama *p = user;
    float step = 1 / (float)(p->map.side * p->taps);
    for (int x = 0; x < p->map.side; x += FR_LANES) {
        quad sums[FR_LANES] = {0};
        for (int down = 0; down < p->taps; down++)
            for (int across = 0; across < p->taps; across++) {
                map_place place = {(v_from_int((vi_lanes() + x) * p->taps + across) + 0.5F) * step,
                                   v_splat(((float)((int)y * p->taps + down) + 0.5F) * step)};
                vfloat solid_angle;
                add_samples(p, direction_of_place(place, &solid_angle), sums);
            }
        for (int lane = 0; lane < FR_LANES; lane++)
            *fr_sphere_texel(p->map, x + lane, (int)y) = sums[lane] / (float)(p->taps * p->taps);
    }
    return true;
}

static bool resample(fr_job *job, fr_sphere_map map, const void *user) {
    panorama p = *(const panorama *)user;
    p.map = map;
    return fr_parallel_for(job, (size_t)map.side, resample_row, &p);
}

fr_environment *fr_environment_create(fr_job *job, int width, int height, const float *rgb) {
    if (width < 1 || height < 1 || width > FR_MAX_SIDE || height > FR_MAX_SIDE) {
        fr_set_error(job, FR_LIMIT_EXCEEDED, NULL, "the environment is %dx%d; each side must be 1 to %d pixels",
                     width, height, FR_MAX_SIDE);
        return NULL;
    }
    int side = LEAST_SIDE;
    while (side < MOST_SIDE && 2 * side < width)
        side *= 2;
    return fr_environment_paint(job, side, resample,
                                &(panorama){width, height, rgb, .taps = (width + side - 1) / side});
}
