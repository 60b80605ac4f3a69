#include "support/close.h"

#include <math.h>

double test_difference(const void *a, const void *b, size_t count) {
    double worst = 0;
    for (size_t i = 0; i < count; i++) {
        double difference = fabs(((const double *)a)[i] - ((const double *)b)[i]);
        worst = isnan(difference) ? INFINITY : fmax(worst, difference);
    }
    return worst;
}
