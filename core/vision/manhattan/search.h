/* Finding the camera that explains a photograph's edges best, with no guess to start from. */
#ifndef FR_VISION_MANHATTAN_SEARCH_H
#define FR_VISION_MANHATTAN_SEARCH_H

#include "vision/manhattan/fit.h"

typedef struct fr_manhattan_result {
    bool found; /* false if too few edges meet for anything to be tried */
    fr_manhattan_fit best;
    /* The range of the focal lengths of all cameras that were tried and explain the edges nearly as well. */
    double least_focal, greatest_focal;
} fr_manhattan_result;

/* Fails only for lack of time. It leaves the evidence blurred as for a finished fit. */
bool fr_manhattan_search(fr_job *job, const fr_manhattan_problem *problem, fr_manhattan_result *result);

#endif
