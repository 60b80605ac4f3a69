/* A prepared environment, in its own axes, where y is up. It holds the same light in three forms: maps that are
 * blurred for each roughness, a few dozen distant lights that can cast shadows, and a table to sample it by. */
#ifndef FR_LOOK_ENVIRONMENT_H
#define FR_LOOK_ENVIRONMENT_H

#include "frusta/look.h"
#include "look/sphere_map.h"

enum {
    FR_ENVIRONMENT_LEVELS = 9,
    FR_MAX_KEY_LIGHTS = 3, /* small and strong, like the sun */
    FR_FILL_LIGHTS = 24    /* which share all the rest */
};

/* Level 0 is the environment itself. Level 1 is what GGX reflects at this alpha, and each further one doubles
 * it. */
#define FR_FIRST_LEVEL_ALPHA 0.01F

/* A patch of the environment. */
typedef struct fr_distant_light {
    float toward[3]; /* unit */
    float color[3];  /* of a white matte surface that faces it */
    float radius;    /* radians: that of an even disc with the same spread */
    float coverage;  /* the `color` that the patch would have at a radiance of 1; 0 for a key light */
} fr_distant_light;

struct fr_environment {
    quad *texels; /* of every level */
    int32_t level_first[FR_ENVIRONMENT_LEVELS], level_side[FR_ENVIRONMENT_LEVELS];
    int keyless_level; /* from this level on, the maps leave out the key lights */

    fr_distant_light lights[FR_MAX_KEY_LIGHTS + FR_FILL_LIGHTS]; /* the key lights first */
    int light_count, key_count;
    float mean[3]; /* radiance over the sphere */

    /* Cumulative shares of the power, each list from 0 to 1 in table_side + 1 steps: one list over the rows of
     * a map, and then one along each row. */
    float *table;
    int table_side;
};

static inline fr_sphere_map fr_environment_level(const fr_environment *environment, int level) {
    return (fr_sphere_map){environment->level_side[level],
                           environment->texels + environment->level_first[level]};
}

/* Makes an environment whose level 0, of at least 128 texels a side, `paint` fills but for the border. */
fr_environment *fr_environment_paint(fr_job *job, int side,
                                     bool (*paint)(fr_job *, fr_sphere_map, const void *), const void *user);

#endif
