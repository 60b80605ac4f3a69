/* Looks: light from an environment, shadows, a ground, and tone mapping. Since 1.1. */
#ifndef FRUSTA_LOOK_H
#define FRUSTA_LOOK_H

#include <frusta/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The light that arrives from every direction. It never changes, and threads may share it. */
typedef struct fr_environment fr_environment;

/* Radiance above this is cut, so that sums of it stay finite. */
#define FR_MOST_RADIANCE 1e9F

/* Prepares an equirectangular picture of linear radiance: three floats a pixel, top row first. With y up, the
 * direction d lies at u = 1/2 + atan2(d.z, d.x) / 2 pi and v = acos(d.y) / pi. NaN and negative values count as
 * 0. The memory counts in job->budget, which must outlive it. */
FR_API fr_environment *fr_environment_create(fr_job *job, int width, int height, const float *rgb);
FR_API void fr_environment_destroy(fr_environment *environment);

typedef enum fr_builtin_environment {
    FR_ENVIRONMENT_STUDIO,   /* neutral soft boxes */
    FR_ENVIRONMENT_DAYLIGHT, /* a sun in a clear sky */
    FR_ENVIRONMENT_ROOM      /* warm walls, a window and ceiling lights */
} fr_builtin_environment;

/* Computed at its first use and kept, in under a megabyte that no budget counts. Do not destroy it. */
FR_API const fr_environment *fr_environment_builtin(fr_job *job, fr_builtin_environment which);

typedef enum fr_look {
    FR_LOOK_PLAIN,  /* lights without shadows; it takes only `tone_mapping` and `exposure` */
    FR_LOOK_STUDIO, /* fast, and approximate */
    FR_LOOK_TRACED  /* follows rays, and converges to the true picture */
} fr_look;

typedef enum fr_tone_mapping {
    FR_TONE_MAPPING_DEFAULT, /* none for the plain look, and neutral for the others */
    FR_TONE_MAPPING_NONE,    /* clamps */
    FR_TONE_MAPPING_NEUTRAL, /* Khronos PBR Neutral */
    FR_TONE_MAPPING_ACES,
    FR_TONE_MAPPING_AGX
} fr_tone_mapping;

enum { FR_MAX_PATHS = 4096 };

/* How the `color` output is lit; no other output depends on it. Start from
 * `fr_look_options look = {sizeof look}`: a later release may add fields at the end. */
typedef struct fr_look_options {
    size_t size;
    fr_look look;
    int paths; /* a pixel, for the traced look: up to FR_MAX_PATHS, or 0 for enough to give a clean picture */
    fr_tone_mapping tone_mapping;
    fr_optional exposure; /* 1; multiplies the linear light before it is tone mapped */
    fr_optional_vec3 up;  /* +y; what the environment and the ground stand on */

    /* NULL for the built-in studio if the scene has no lights, and else for none. */
    const fr_environment *environment;
    fr_optional environment_intensity; /* 1 */
    double environment_rotation;       /* counter-clockwise about `up`, seen from above */
    bool environment_visible;          /* behind the scene, instead of the background */

    bool ground;                /* a floor that shows only the shadow on it */
    bool ground_fades;          /* the shadow ends before the viewport's edge */
    fr_optional ground_height;  /* along `up`; the scene's lowest point */
    fr_optional ground_opacity; /* 1 */
} fr_look_options;

#ifdef __cplusplus
}
#endif

#endif
