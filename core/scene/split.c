/* The plane is across the longest side of a sample's box, through the sample's mean. */
#include "scene/split.h"

#include "base/job.h"

enum {
    SAMPLES = 32,
    MAX_DEPTH =
        64 /* only spots that crowd ever more toward one point get there, and are then halved as they come */
};

static int choose_plane(const fr_spot *spots, size_t count, float *at) {
    size_t step = count / SAMPLES | 1; /* odd, so as not to keep step with a grid's rows */
    float widest = 0;
    int best = 0;
    *at = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = spots[0].place[axis];
        float high = low;
        float sum = 0;
        int taken = 0;
        for (size_t i = step / 2; i < count; i += step, taken++) {
            float value = spots[i].place[axis];
            low = FR_MIN(low, value);
            high = FR_MAX(high, value);
            sum += value;
        }
        if (high - low > widest) {
            widest = high - low;
            best = axis;
            *at = sum / (float)taken;
        }
    }
    return best;
}

/* Lomuto's partition, without a branch. */
static size_t partition(fr_spot *spots, size_t count, int axis, float at) {
    fr_spot *front = spots;
    for (fr_spot *spot = spots; spot < spots + count; spot++) {
        bool before = spot->place[axis] < at;
        fr_spot moved = *spot;
        *spot = *front;
        *front = moved;
        front += before;
    }
    return (size_t)(front - spots);
}

size_t fr_split_spots(fr_spot *spots, size_t count, int depth) {
    float at;
    int axis = choose_plane(spots, count, &at);
    size_t front = depth < MAX_DEPTH ? partition(spots, count, axis, at) : 0;
    return front > 0 && front < count ? front : count / 2;
}
