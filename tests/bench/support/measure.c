#include "bench/support/measure.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "frusta/base.h"

enum { WARM_UP_RUNS = 2, MIN_RUNS = 5 };

static int compare_times(const void *a, const void *b) {
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

double bench_median(double *times, int count) {
    qsort(times, (size_t)count, sizeof *times, compare_times);
    return times[(count - 1) / 2];
}

double bench_median_ms(bench_work *work, void *user, double seconds) {
    for (int run = 0; run < WARM_UP_RUNS; run++)
        work(user, run);
    double times[BENCH_MAX_RUNS];
    int runs = 0;
    for (double end = fr_now() + seconds; runs < MIN_RUNS || (runs < BENCH_MAX_RUNS && fr_now() < end);
         runs++) {
        double start = fr_now();
        work(user, WARM_UP_RUNS + runs);
        times[runs] = 1000 * (fr_now() - start);
    }
    return bench_median(times, runs);
}

void bench_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(1);
}
