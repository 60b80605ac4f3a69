/* What the paths found in each pixel, kept apart so that only what is noisy gets filtered. */
#ifndef FR_RENDER_TRACE_FILM_H
#define FR_RENDER_TRACE_FILM_H

#include "base/arena.h"
#include "math/quad.h"

/* A signal is some light over its albedo. That ratio is smooth across a texture, and is what the
 * filter sees. */
typedef enum fr_signal {
    FR_SIGNAL_DIFFUSE,
    FR_SIGNAL_SPECULAR,
    FR_SIGNAL_BACKDROP, /* how much of the background shows; or the light of an environment that is visible */
    FR_SIGNAL_SHADOW,   /* the light that the ground loses, over what it would get without the scene */
    FR_SIGNAL_BOUNCE, /* likewise, what the scene reflects onto the ground: noisier, but with no sharp edges */
    FR_SIGNALS
} fr_signal;

/* Over the paths of one pixel. In the fourth lane of a signal's light and albedo, the later half of the paths
 * counts against the earlier, which measures the noise. */
typedef struct fr_pixel_sums {
    quad light[FR_SIGNALS], albedo[FR_SIGNALS];
    quad emitted; /* and the share of the pixel that lit surfaces cover */
    quad unlit;   /* and the sum of the weights of the next two */
    quad normal;
    quad depth; /* along the ray, and how much it may change from one pixel to the next */
} fr_pixel_sums;

/* Planes, by their first. */
enum {
    FR_PLANE_EMITTED = 0,
    FR_PLANE_UNLIT = 3,
    FR_PLANE_COVERAGE = 6, /* by lit surfaces */
    FR_PLANE_TRACED,       /* 1 where the pixel has paths */
    FR_PLANE_NORMAL,
    FR_PLANE_DEPTH = FR_PLANE_NORMAL + 3,
    FR_PLANE_DEPTH_STEP,
    FR_PLANE_SPARE, /* a ratio and a variance, between the filter's passes */
    FR_PLANE_SIGNALS = FR_PLANE_SPARE + 4
};

/* The planes of one signal. */
enum { FR_RATIO = 0, FR_VARIANCE = 3, FR_ALBEDO, FR_WEIGHT = FR_ALBEDO + 3, FR_SIGNAL_PLANES };

enum {
    FR_FILTER_PASSES = 4,
    FR_FILTER_REACH = (1 << FR_FILTER_PASSES) + 1, /* in pixels: of the passes, and of the variance's blur */
    FR_FILM_MARGIN = 16                            /* zeros beside each row, for the widest vector and pass */
};

/* Each row holds all its planes, one after the other. */
typedef struct fr_film {
    int width, height;
    int signals; /* the last two are left out without a ground */
    size_t pitch, planes;
    float *values;
} fr_film;

static inline int fr_signal_plane(int signal) {
    return FR_PLANE_SIGNALS + signal * FR_SIGNAL_PLANES;
}

static inline float *fr_film_at(const fr_film *film, int plane, int x, int y) {
    return film->values + ((size_t)y * film->planes + (size_t)plane) * film->pitch + FR_FILM_MARGIN + x;
}

/* All zeros. fr_free(film->values) ends it. */
bool fr_film_create(fr_job *job, fr_film *film, int width, int height, bool has_ground);

/* Any thread, for pixels of its own. */
void fr_film_store(const fr_film *film, int x, int y, const fr_pixel_sums *sums, int paths);

#endif
