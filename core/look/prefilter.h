#ifndef FR_LOOK_PREFILTER_H
#define FR_LOOK_PREFILTER_H

#include "base/arena.h"
#include "look/environment.h"

/* Fills the environment's levels from `first` on with `source`, as GGX reflects it when seen head-on. */
bool fr_prefilter(fr_job *job, fr_arena *arena, fr_environment *environment, fr_sphere_map source, int first);

#endif
