/* Directions toward the environment, drawn ahead of the paths. Searching the environment's own table would cost
 * as much as a ray, and it is too coarse for a sun, whose samples would differ greatly in strength. */
#ifndef FR_RENDER_TRACE_SKY_H
#define FR_RENDER_TRACE_SKY_H

#include "base/arena.h"
#include "look/setting.h"

typedef struct fr_sky_sample {
    quad direction; /* in the world, and its environment_pdf */
    quad light;     /* over the density of the sample, with the intensity and the exposure */
} fr_sky_sample;

/* One sample for each cell of a grid over the pairs of random numbers. All are equally bright. */
typedef struct fr_sky {
    int side;
    const fr_sky_sample *samples;
} fr_sky;

/* The setting must have an environment. The grid is much finer than so many paths can resolve. */
bool fr_sample_sky(fr_job *job, fr_arena *arena, const fr_setting *setting, int paths, fr_sky *sky);

#endif
