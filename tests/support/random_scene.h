/* Seeded work for the tests that compare instruction sets, thread counts and machines. */
#ifndef TEST_RANDOM_SCENE_H
#define TEST_RANDOM_SCENE_H

#include "support/picture.h"
#include "support/random.h"

/* A seeded scene that takes every path through the renderer: each kind of primitive, material, map and light,
 * clipped and not, with the samples, the raster mode and the projection chosen by the seed. */
test_picture *test_random_scene(uint64_t seed);

/* One pixel in 16 is translucent. */
void test_fill_with_noise(test_random *random, fr_image image);

/* A map for warping a few hundred pixels a side. By `kind` it shrinks, magnifies vastly or about keeps the
 * size, with a near or a far horizon. */
fr_mat3 test_wild_map(test_random *random, int kind);

#endif
