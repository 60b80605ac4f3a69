#include "support/random.h"

/* Steele, Lea and Flood's SplitMix64. */
uint64_t test_bits(test_random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

double test_uniform(test_random *random, double low, double high) {
    return low + (high - low) * (double)(test_bits(random) >> 11) * 0x1p-53;
}

int test_below(test_random *random, int count) {
    return (int)(test_bits(random) % (uint64_t)count);
}

fr_vec3 test_point(test_random *random, double reach) {
    fr_vec3 point;
    point.x = test_uniform(random, -reach, reach);
    point.y = test_uniform(random, -reach, reach);
    point.z = test_uniform(random, -reach, reach);
    return point;
}
