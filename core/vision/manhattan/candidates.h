/* Points at which many edges meet, each of which may be where an axis vanishes. */
#ifndef FR_VISION_MANHATTAN_CANDIDATES_H
#define FR_VISION_MANHATTAN_CANDIDATES_H

#include "vision/manhattan/evidence.h"

enum { FR_MAX_CANDIDATES = 6, FR_CANDIDATE_QUADS = 128 };

/* A fixed sequence of numbers below `count`, so that a photograph always gives the same camera. */
static inline size_t fr_draw_index(uint64_t *state, size_t count) {
    *state = *state * 6364136223846793005U + 1442695040888963407U; /* Knuth's generator */
    return (size_t)((*state >> 32) * count >> 32);
}

/* Homogeneous unit points, from the best supported; returns how many. The edges are at most FR_CANDIDATE_QUADS
 * quads, and have been blurred. */
int fr_find_candidates(fr_evidence evidence, fr_vec3 points[FR_MAX_CANDIDATES]);

#endif
