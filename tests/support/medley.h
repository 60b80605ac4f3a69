#ifndef TEST_MEDLEY_H
#define TEST_MEDLEY_H

#include "support/picture.h"

/* A seeded scene that takes every path through the renderer: each kind of primitive, material, map and light,
 * clipped and not, with the samples, the raster mode and the projection chosen by the seed. */
test_picture *test_medley(uint64_t seed);

#endif
