/* Timing for the benchmarks. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include <stddef.h>

enum { BENCH_MAX_RUNS = 2000 };

/* Sorts the times. Of an even number it takes the lower middle one, as a first run is the slower. */
double bench_median(double *times, int count);

/* One run of the work. `run` counts up, so that no two runs need be the same. */
typedef void bench_work(void *user, int run);

/* The median milliseconds of one run, after a warm-up, over about `seconds` and at least five runs. */
double bench_median_ms(bench_work *work, void *user, double seconds);

/* Prints the message and exits with a failure. */
_Noreturn void bench_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
