/* Elementary functions from + - * / and square roots alone, so that every machine and C library gives the same
 * bits. Anything on the way to a pixel uses these instead of libm's. Angles are degrees. The error is a few
 * units in the last place. */
#ifndef FR_MATH_ELEMENTARY_H
#define FR_MATH_ELEMENTARY_H

#define FR_PI 3.14159265358979323846

/* The least e with |value| < 2^e; 0 for zero. Scaling by a power of two rounds nothing. */
int fr_exponent(double value);

/* Exact at multiples of 90. */
double fr_sin(double angle);
double fr_cos(double angle);
double fr_tan(double angle);
/* In (-180, 180]; 0 for two zeros. */
double fr_atan2(double y, double x);
/* For a base of at least 0. */
double fr_pow(double base, double exponent);

#endif
