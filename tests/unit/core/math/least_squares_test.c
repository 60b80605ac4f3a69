#include "math/least_squares.h"

#include <math.h>

#include "support/close.h"
#include "support/work.h"

Test(eigen, finds_the_modes_of_a_chain_of_springs) {
    fr_symmetric chain = {.order = 9};
    for (int spring = 0; spring <= 9; spring++) {
        double stretch[11] = {0};
        stretch[spring] = 1;
        stretch[spring + 1] = -1;
        fr_symmetric_add(&chain, stretch + 1);
    }
    fr_eigen eigen = fr_eigen_of(&chain);
    for (int mode = 1; mode <= 9; mode++) {
        const double *vector = eigen.vectors[mode - 1];
        TEST_CLOSE(eigen.values[mode - 1], 1e-14, 2 - 2 * cos(mode * M_PI / 10));
        for (int mass = 1; mass <= 9; mass++)
            TEST_CLOSE(vector[mass - 1] * copysign(1, vector[0]), 1e-14,
                       sqrt(0.2) * sin(mode * mass * M_PI / 10));
    }
}

static void rosenbrock(const void *user, const double *unknowns, double *residuals) {
    (void)user;
    residuals[0] = 10 * (unknowns[1] - unknowns[0] * unknowns[0]);
    residuals[1] = 1 - unknowns[0];
}

static bool descend_the_valley(io_context *context, void *solution) {
    *(fr_solution *)solution = (fr_solution){.unknowns = {-1.2, 1}};
    return fr_minimize(&context->job, &(fr_least_squares){2, 2, rosenbrock, NULL}, solution);
}

Test(least_squares, follows_a_curved_valley_and_reports_its_width) {
    fr_solution found;
    test_every_fault(descend_the_valley, &found);
    cr_assert(descend_the_valley(&(io_context){0}, &found));
    TEST_CLOSE(((fr_vec2){found.unknowns[0], found.unknowns[1]}), 1e-9, (fr_vec2){1, 1});
    TEST_CLOSE(((fr_vec2){found.deviations[0], found.deviations[1]}), 1e-6, (fr_vec2){1, sqrt(4.01)});
}
