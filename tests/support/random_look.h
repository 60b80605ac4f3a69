/* A random scene with glTF's material extensions, drawn in a look. */
#ifndef TEST_RANDOM_LOOK_H
#define TEST_RANDOM_LOOK_H

#include "frusta/look.h"

/* The hash of its colours, in a small viewport that overhangs the frame. It takes the job's pool and
 * instruction set. */
uint64_t test_hash_of_look(const fr_job *job, uint64_t seed, fr_look look);

#endif
