/* Non-linear least squares in a few unknowns. */
#ifndef FR_MATH_LEAST_SQUARES_H
#define FR_MATH_LEAST_SQUARES_H

#include "frusta/base.h"
#include "math/eigen.h"

typedef struct fr_least_squares {
    int unknown_count; /* up to FR_MAX_ORDER; scale them so that 1 is a large change of each */
    size_t residual_count;
    void (*residuals)(const void *user, const double *unknowns, double *residuals);
    const void *user;
} fr_least_squares;

typedef struct fr_solution {
    double unknowns[FR_MAX_ORDER];
    double squares; /* the sum over the residuals */
    /* The standard error of each unknown, for independent errors of 1 in the residuals. */
    double deviations[FR_MAX_ORDER];
} fr_solution;

/* Descends from solution->unknowns to the nearest minimum. Fails only for lack of memory or time. */
bool fr_minimize(fr_job *job, const fr_least_squares *problem, fr_solution *solution);

#endif
