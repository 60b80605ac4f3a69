#ifndef FR_LOOK_DISTANT_LIGHTS_H
#define FR_LOOK_DISTANT_LIGHTS_H

#include "base/arena.h"
#include "look/environment.h"

/* Sets the environment's lights, `mean` and `keyless_level` from a copy of its radiance, and takes the key
 * lights out of that copy. */
bool fr_find_distant_lights(fr_job *job, fr_arena *arena, fr_environment *environment, fr_sphere_map copy);

#endif
