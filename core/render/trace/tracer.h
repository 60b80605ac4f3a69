/* The path tracer. It knows no camera: first_hits.h takes the first hits from the rasteriser, and hands them
 * in a few pixels at a time. Everything is in the BVH's ray space, and all light includes the exposure. */
#ifndef FR_RENDER_TRACE_TRACER_H
#define FR_RENDER_TRACE_TRACER_H

#include "look/setting.h"
#include "render/lights.h"
#include "render/trace/emitters.h"
#include "render/trace/film.h"
#include "render/trace/sky.h"

typedef struct fr_first_hit {
    fr_hit hit;                  /* without `t` */
    const fr_primitive_set *set; /* of the instance's mesh: its triangles, lines, points or an outline */
    bool is_edge;                /* drawn in the material's edge colour */
    bool is_last;                /* it is known to hide what lies behind it */
} fr_first_hit;

/* The points origin + t * direction, where the origin is the one nearest to that of ray space. */
typedef struct fr_camera_ray {
    float origin[3], eye; /* the t of the eye; -INFINITY in a parallel view */
    float direction[3];   /* unit */
    float width, spread;  /* a pixel is width + t * spread wide */
    uint32_t first, end;  /* its hits in the batch, from front to back */
} fr_camera_ray;

enum { FR_BATCH_PIXELS = 32 };

/* Path n of a pixel takes its ray n modulo their number, so any first few should be spread over the pixel. */
typedef struct fr_pixel_batch {
    int count, rays_per_pixel;
    int x[FR_BATCH_PIXELS], y[FR_BATCH_PIXELS]; /* on the film */
    const fr_camera_ray *rays;
    const fr_first_hit *hits;
} fr_pixel_batch;

typedef struct fr_tracer {
    const struct fr_trace_kernel *kernel;
    const fr_setting *setting;
    const fr_bvh *bvh;
    int paths; /* a pixel */

    const fr_environment *environment; /* or NULL */
    float intensity;
    float environment_from_ray[3][3];
    fr_sky sky;
    float ambient[3];
    const fr_view_light *punctual_lights;
    size_t punctual_count;
    fr_emitters emitters;
    float ground_height; /* along environment_from_ray[1], which is up */
    bool refracts;       /* some glass bends or scatters the view of the background */

    fr_film film;
    fr_rect viewport; /* from the film's first pixel */
} fr_tracer;

typedef struct fr_trace_kernel {
    /* For an fr_resolver whose state is the tracer, with a film of the scissor's size. */
    bool (*resolve)(struct tile *t, fr_rect rect);
    /* One row in one step of the filter: 0 blurs the variance, and 1 to FR_FILTER_PASSES are its passes. */
    void (*filter)(const fr_film *film, fr_signal signal, int step, int y);
    /* Lays one row of the film over as many pixels of sRGB and straight alpha. */
    void (*develop)(const fr_tracer *tracer, int y, uint8_t *pixels);
} fr_trace_kernel;

extern const fr_trace_kernel fr_trace_kernel_baseline, fr_trace_kernel_avx2, fr_trace_kernel_avx512;

/* Sets all but the film and the viewport. `eye` is in the world. */
bool fr_tracer_begin(fr_job *job, fr_arena *arena, fr_tracer *tracer, const fr_snapshot *scene,
                     const fr_setting *setting, fr_vec3 eye);

/* Filters the film, and lays its rows from `top` to before `bottom` over rows of pixels that lie `pitch` bytes
 * apart. `pixels` is the first of row `top`. */
bool fr_tracer_develop(fr_job *job, const fr_tracer *tracer, int top, int bottom, uint8_t *pixels,
                       size_t pitch);

#endif
