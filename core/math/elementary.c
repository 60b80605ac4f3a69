/* Taylor series after an exact range reduction. fmod, floor, frexp, ldexp and sqrt are exact in IEEE 754. */
#include "math/elementary.h"

#include <math.h>

/* 1 - x^2/((first)(first + 1)) + ...: the cosine for first = 1, and sin(x)/x for first = 2. |x| <= pi/4. */
static double alternating_series(double x, int first) {
    double sum = 1;
    for (int n = first + 18; n >= first; n -= 2)
        sum = 1 - sum * x * x / (n * (n + 1));
    return sum;
}

static double sine_after_quarter_turns(double angle, int turns) {
    if (!isfinite(angle))
        return NAN;
    double reduced = fmod(angle, 360);
    double quarters = floor(reduced / 90 + 0.5);
    double x = (reduced - 90 * quarters) * (FR_PI / 180);
    int quadrant = ((int)quarters + turns + 4) % 4;
    double value = quadrant % 2 ? alternating_series(x, 1) : x * alternating_series(x, 2);
    return quadrant < 2 ? value : 0 - value;
}

double fr_sin(double angle) {
    return sine_after_quarter_turns(angle, 0);
}

double fr_cos(double angle) {
    return sine_after_quarter_turns(angle, 1);
}

double fr_tan(double angle) {
    return fabs(fmod(angle, 90)) == 45 ? copysign(1, fr_sin(2 * angle)) : fr_sin(angle) / fr_cos(angle);
}

/* x + sign x^3/3 + x^5/5 + ...: atan for sign -1, and atanh for +1. |x| < 0.2. */
static double odd_series(double x, double sign) {
    double sum = 0;
    for (int n = 25; n >= 1; n -= 2)
        sum = 1.0 / n + sign * x * x * sum;
    return x * sum;
}

/* For a slope in 0 to 1. Halving the angle twice brings it into the series' range. */
static double arctangent(double slope) {
    if (slope == 1)
        return 45;
    for (int i = 0; i < 2; i++)
        slope /= 1 + sqrt(1 + slope * slope);
    return odd_series(slope, -1) * (4 * 180 / FR_PI);
}

double fr_atan2(double y, double x) {
    if (x == 0 && y == 0)
        return 0;
    double angle = fabs(y) <= fabs(x) ? arctangent(fabs(y / x)) : 90 - arctangent(fabs(x / y));
    if (x < 0)
        angle = 180 - angle;
    return y < 0 ? -angle : angle;
}

double fr_pow(double base, double exponent) {
    static const double ln2 = 0.693147180559945309417;
    if (base == 0)
        return exponent == 0;
    int twos;
    double mantissa = frexp(base, &twos);
    if (mantissa < 0.70710678) {
        mantissa *= 2;
        twos--;
    }
    double power = exponent * (twos + 2 * odd_series((mantissa - 1) / (mantissa + 1), 1) / ln2);
    if (!(fabs(power) < 2000))
        return power < 0 ? 0 : power * INFINITY;
    double whole = floor(power + 0.5);
    double x = (power - whole) * ln2;
    double sum = 1;
    for (int n = 14; n >= 1; n--)
        sum = 1 + sum * x / n;
    return ldexp(sum, (int)whole);
}

int fr_exponent(double value) {
    int exponent;
    frexp(value, &exponent);
    return exponent;
}
