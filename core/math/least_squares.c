/* Levenberg's damped Gauss-Newton method, with central differences for the derivatives. One decomposition of
 * the normal equations serves every damping that is tried, and the deviations. */
#include "math/least_squares.h"

#include <math.h>

#include "base/job.h"
#include "base/memory.h"

static const double DIFFERENCE = 1e-6;

typedef struct descent {
    fr_job *job;
    const fr_least_squares *problem;
    double *residuals; /* at the solution so far */
    double *spare;
    double *derivatives; /* of all the residuals, by one unknown after another */
    fr_eigen curvature;
    double gradient[FR_MAX_ORDER];
    double damping; /* as a share of the greatest curvature */
} descent;

static double evaluate(const fr_least_squares *problem, const double *unknowns, double *residuals) {
    double squares = 0;
    problem->residuals(problem->user, unknowns, residuals);
    for (size_t i = 0; i < problem->residual_count; i++)
        squares += residuals[i] * residuals[i];
    return squares;
}

static bool differentiate(descent *d, const fr_solution *at) {
    size_t count = d->problem->residual_count;
    for (int k = 0; k < d->problem->unknown_count; k++) {
        double *column = d->derivatives + k * count;
        fr_solution moved = *at;
        if (!fr_job_check(d->job))
            return false;
        moved.unknowns[k] = at->unknowns[k] + DIFFERENCE;
        d->problem->residuals(d->problem->user, moved.unknowns, column);
        moved.unknowns[k] = at->unknowns[k] - DIFFERENCE;
        d->problem->residuals(d->problem->user, moved.unknowns, d->spare);
        for (size_t i = 0; i < count; i++)
            column[i] = (column[i] - d->spare[i]) / (2 * DIFFERENCE);
    }
    return true;
}

static bool linearize(descent *d, fr_solution *at) {
    size_t count = d->problem->residual_count;
    fr_symmetric normal = {.order = d->problem->unknown_count};
    at->squares = evaluate(d->problem, at->unknowns, d->residuals);
    if (!differentiate(d, at))
        return false;
    for (int k = 0; k < normal.order; k++)
        d->gradient[k] = 0;
    for (size_t i = 0; i < count; i++) {
        double row[FR_MAX_ORDER];
        for (int k = 0; k < normal.order; k++) {
            row[k] = d->derivatives[k * count + i];
            d->gradient[k] += row[k] * d->residuals[i];
        }
        fr_symmetric_add(&normal, row);
    }
    d->curvature = fr_eigen_of(&normal);
    return true;
}

/* Returns the square of the step's length. */
static double step(const descent *d, double *unknowns) {
    int order = d->problem->unknown_count;
    double square = 0;
    for (int e = 0; e < order; e++) {
        const double *direction = d->curvature.vectors[e];
        double slope = 0;
        for (int k = 0; k < order; k++)
            slope += direction[k] * d->gradient[k];
        double length = slope / (d->curvature.values[e] + d->damping * d->curvature.values[order - 1]);
        for (int k = 0; k < order; k++)
            unknowns[k] -= length * direction[k];
        square += length * length;
    }
    return square;
}

static bool descend(descent *d, fr_solution *solution) {
    if (!linearize(d, solution))
        return false;
    for (int attempt = 0; attempt < 100; attempt++) {
        fr_solution trial = *solution;
        if (!(step(d, trial.unknowns) > 1e-22))
            break;
        double gain = solution->squares - evaluate(d->problem, trial.unknowns, d->spare);
        d->damping *= gain > 0 ? 0.1 : 30;
        if (gain > 0)
            *solution = trial;
        if (!(gain > 0 ? linearize(d, solution) : fr_job_check(d->job)))
            return false;
        if (fabs(gain) < 1e-13 * solution->squares)
            break;
    }
    return true;
}

bool fr_minimize(fr_job *job, const fr_least_squares *problem, fr_solution *solution) {
    size_t count = problem->residual_count;
    double *memory = fr_alloc(job, count, (size_t)(problem->unknown_count + 2) * sizeof *memory);
    if (!memory)
        return false;
    descent d = {job, problem, memory, memory + count, memory + 2 * count, .damping = 1e-9};
    bool ok = descend(&d, solution);
    fr_free(memory);
    for (int k = 0; k < problem->unknown_count && ok; k++) {
        double variance = 0;
        for (int e = 0; e < problem->unknown_count; e++)
            variance +=
                d.curvature.vectors[e][k] * d.curvature.vectors[e][k] / fmax(d.curvature.values[e], 1e-300);
        solution->deviations[k] = sqrt(variance);
    }
    return ok;
}
