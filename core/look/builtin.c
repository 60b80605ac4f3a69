/* The environments that need no file: a gradient from the floor to the zenith, and a few panels of light. */
#include <stdatomic.h>

#include "base/job.h"
#include "look/environment.h"
#include "math/elementary.h"
#include "math/vec.h"

enum { SIDE = 128, MAX_PANELS = 5 };

/* A rectangle with soft edges and round corners. Its place is given as an orbit's is. */
typedef struct panel {
    double azimuth, elevation;
    float half_width, half_height; /* tangents of the angles */
    float softness;                /* the share of that over which it fades */
    float radiance[3];
} panel;

typedef struct design {
    float nadir[3], below[3], above[3], zenith[3]; /* the middle two meet at the horizon */
    float horizon_width;                           /* in the sine of the elevation */
    panel panels[MAX_PANELS];
} design;

static const design DESIGNS[] = {
    [FR_ENVIRONMENT_STUDIO] = {{0.24F, 0.24F, 0.24F},
                               {0.25F, 0.25F, 0.25F},
                               {0.19F, 0.19F, 0.19F},
                               {0.40F, 0.40F, 0.40F},
                               0.25F,
                               {{-22, 40, 0.42F, 0.36F, 0.35F, {4.1F, 4.1F, 4.1F}},
                                {96, 16, 0.2F, 0.48F, 0.35F, {1.7F, 1.7F, 1.7F}},
                                {186, 34, 0.46F, 0.22F, 0.35F, {2.6F, 2.6F, 2.6F}},
                                {-108, 14, 0.14F, 0.46F, 0.35F, {1.4F, 1.4F, 1.4F}}}},
    [FR_ENVIRONMENT_DAYLIGHT] = {{0.20F, 0.19F, 0.16F},
                                 {0.25F, 0.24F, 0.22F},
                                 {0.56F, 0.63F, 0.72F},
                                 {0.17F, 0.29F, 0.56F},
                                 0.05F,
                                 {{-30, 48, 0.035F, 0.035F, 0.8F, {640, 590, 500}},
                                  {-30, 48, 0.50F, 0.50F, 1, {0.30F, 0.27F, 0.20F}}}},
    [FR_ENVIRONMENT_ROOM] = {{0.26F, 0.19F, 0.13F},
                             {0.20F, 0.15F, 0.11F},
                             {0.40F, 0.37F, 0.33F},
                             {0.50F, 0.48F, 0.45F},
                             0.06F,
                             {{-52, 20, 0.19F, 0.36F, 0.12F, {5.0F, 5.5F, 6.2F}},
                              {-27, 20, 0.19F, 0.36F, 0.12F, {5.0F, 5.5F, 6.2F}},
                              {70, 62, 0.13F, 0.13F, 0.4F, {9.0F, 7.6F, 5.6F}},
                              {200, 56, 0.13F, 0.13F, 0.4F, {9.0F, 7.6F, 5.6F}},
                              {130, 8, 0.16F, 0.38F, 0.12F, {1.0F, 0.9F, 0.75F}}}},
};

typedef struct panel_axes {
    float toward[3], across[3], along[3]; /* the last two are over the panel's half sizes */
} panel_axes;

static panel_axes axes_of(const panel *p) {
    fr_vec3 toward = {fr_sin(p->azimuth) * fr_cos(p->elevation), fr_sin(p->elevation),
                      fr_cos(p->azimuth) * fr_cos(p->elevation)};
    fr_vec3 across = {fr_cos(p->azimuth), 0, -fr_sin(p->azimuth)};
    panel_axes axes;
    fr_vec3_store(axes.toward, toward);
    fr_vec3_store(axes.across, fr_scale(across, 1 / p->half_width));
    fr_vec3_store(axes.along, fr_scale(fr_cross(toward, across), 1 / p->half_height));
    return axes;
}

FR_INLINE vfloat smooth_step(vfloat t) {
    t = v_clamp(t, 0, 1);
    return t * t * (3 - 2 * t);
}

FR_INLINE v3 gradient(const design *d, vfloat height) {
    v3 floor = v3_mix(v3_splat(d->below), v3_splat(d->nadir), v_max(-height, v_splat(0)));
    v3 sky = v3_mix(v3_splat(d->zenith), v3_splat(d->above), (1 - v_abs(height)) * (1 - v_abs(height)));
    return v3_mix(floor, sky, smooth_step(0.5F + height * (0.5F / d->horizon_width)));
}

FR_INLINE v3 add_panel(v3 radiance, const panel *p, const panel_axes *axes, v3 direction) {
    vfloat depth = v3_along(axes->toward, direction);
    if (!vi_any(depth > 0.5F))
        return radiance;
    vfloat x = v_abs(v3_along(axes->across, direction));
    vfloat y = v_abs(v3_along(axes->along, direction));
    vfloat edge = 0.5F / (p->softness * v_max(depth, v_splat(0.5F)));
    vfloat inside = smooth_step(0.5F + (depth - x) * edge) * smooth_step(0.5F + (depth - y) * edge);
    return v3_add(radiance, v3_scale(v3_splat(p->radiance), v_select(depth > 0.5F, inside, v_splat(0))));
}

static bool paint(fr_job *job, fr_sphere_map map, const void *user) {
    (void)job;
    const design *d = user;
    panel_axes axes[MAX_PANELS];
    int count = 0;
    for (; count < MAX_PANELS && d->panels[count].softness > 0; count++)
        axes[count] = axes_of(&d->panels[count]);
    for (int y = 0; y < map.side; y++)
        for (int x = 0; x < map.side; x += FR_LANES) {
            vfloat solid_angle;
            v3 direction = texel_directions(map.side, x, y, &solid_angle);
            v3 radiance = gradient(d, direction.y);
            for (int i = 0; i < count; i++)
                radiance = add_panel(radiance, &d->panels[i], &axes[i], direction);
            store_radiance(fr_sphere_texel(map, x, y), radiance);
        }
    return true;
}

static fr_environment *_Atomic kept[FR_COUNT(DESIGNS)];

/* Two threads may both make it, which takes less than a wait would. */
const fr_environment *fr_environment_builtin(fr_job *job, fr_builtin_environment which) {
    if ((size_t)which >= FR_COUNT(DESIGNS)) {
        fr_set_error(job, FR_INVALID_VALUE, NULL, "%d names no built-in environment", (int)which);
        return NULL;
    }
    if (kept[which])
        return kept[which];
    fr_job own = {0};
    fr_environment *made = fr_environment_paint(&own, SIDE, paint, &DESIGNS[which]), *none = NULL;
    if (!made)
        job->error = own.error;
    else if (!atomic_compare_exchange_strong(&kept[which], &none, made))
        fr_environment_destroy(made);
    return made ? kept[which] : NULL;
}

/* A block's address is not where its allocation begins, so a leak checker would not see that they are kept. */
__attribute__((destructor)) static void destroy_kept(void) {
    for (size_t i = 0; i < FR_COUNT(kept); i++)
        fr_environment_destroy(atomic_exchange(&kept[i], NULL));
}
