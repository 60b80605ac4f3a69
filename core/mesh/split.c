/* The plane is across the longest side of a sample's box, through the sample's mean. */
#include "mesh/split.h"

#include "base/job.h"

enum {
    SAMPLES = 32,
    BLOCK = 256,
    /* Only spots that crowd ever more toward one point get this deep, and are then halved as they come. */
    MAX_DEPTH = 64
};

static int choose_plane(const fr_spot *spots, size_t count, float *at) {
    size_t step = count / SAMPLES | 1; /* odd, so as not to keep step with a grid's rows */
    fr_spot low = spots[0], high = low, sum = {0};
    int taken = 0;
    for (size_t i = step / 2; i < count; i += step, taken++) {
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            low.place[axis] = FR_MIN(low.place[axis], spots[i].place[axis]);
            high.place[axis] = FR_MAX(high.place[axis], spots[i].place[axis]);
            sum.place[axis] += spots[i].place[axis];
        }
    }
    int best = 0;
    for (int axis = 1; axis < 3; axis++)
        if (high.place[axis] - low.place[axis] > high.place[best] - low.place[best])
            best = axis;
    *at = sum.place[best] / (float)taken;
    return best;
}

/* Lomuto's partition, a block at a time. Comparing apart from moving needs no branch, and keeps each load from
 * waiting for the address of the store before it. */
static size_t partition(fr_spot *spots, size_t count, int axis, float at) {
    fr_spot *front = spots;
    for (size_t first = 0; first < count; first += BLOCK) {
        fr_spot *block = spots + first;
        size_t size = FR_MIN(BLOCK, count - first);
        uint8_t before[BLOCK];
        size_t found = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i++) {
            before[found] = (uint8_t)i;
            found += block[i].place[axis] < at;
        }
        for (size_t i = 0; i < found; i++, front++) {
            fr_spot moved = block[before[i]];
            block[before[i]] = *front;
            *front = moved;
        }
    }
    return (size_t)(front - spots);
}

size_t fr_split_spots(fr_spot *spots, size_t count, int depth) {
    float at;
    int axis = choose_plane(spots, count, &at);
    size_t front = depth < MAX_DEPTH ? partition(spots, count, axis, at) : 0;
    return front > 0 && front < count ? front : count / 2;
}
