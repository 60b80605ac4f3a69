/* Elementary functions on vectors, from + - * / alone, so that every instruction set gives the same bits. The
 * error is about a millionth. */
#ifndef FR_MATH_SIMD_ELEMENTARY_H
#define FR_MATH_SIMD_ELEMENTARY_H

#include "math/simd.h"

#define FR_PI_F 3.14159265F
#define FR_LOG2_E_F 1.44269504F

/* For a positive value; 0 gives -127. The series of atanh, on a mantissa between the roots of 1/2 and 2. */
FR_INLINE vfloat v_log2(vfloat value) {
    vint exponent = ((vint)value - 0x3f3504f3) >> 23;
    vfloat mantissa = (vfloat)((vuint)value - ((vuint)exponent << 23));
    vfloat s = (mantissa - 1) / (mantissa + 1);
    vfloat q = s * s;
    return v_from_int(exponent) + 2 * FR_LOG2_E_F * s * (1 + q * (1 / 3.0F + q * (1 / 5.0F + q * (1 / 7.0F))));
}

/* The power is kept within +-100, so that no result is infinite or denormal. */
FR_INLINE vfloat v_exp2(vfloat power) {
    power = v_clamp(power, -100, 100);
    vint whole = vi_round(power);
    vfloat x = (power - v_from_int(whole)) * (1 / FR_LOG2_E_F);
    vfloat tail = 1 / 6.0F + x * (1 / 24.0F + x * (1 / 120.0F + x * (1 / 720.0F)));
    return (1 + x * (1 + x * (0.5F + x * tail))) * (vfloat)((whole + 127) << 23);
}

/* For a base of at least 0. */
FR_INLINE vfloat v_pow(vfloat base, vfloat exponent) {
    return v_exp2(v_log2(base) * exponent);
}

/* Of an angle in whole turns, within +-1e6. */
FR_INLINE void v_sincos_turns(vfloat turns, vfloat *sine, vfloat *cosine) {
    vint quarters = vi_round(4 * turns);
    vfloat x = (4 * turns - v_from_int(quarters)) * (FR_PI_F / 2);
    vfloat q = x * x;
    vfloat s = x * (1 - q * (1 / 6.0F - q * (1 / 120.0F - q * (1 / 5040.0F))));
    vfloat c = 1 - q * (0.5F - q * (1 / 24.0F - q * (1 / 720.0F - q * (1 / 40320.0F))));
    vint odd = (quarters & 1) != 0;
    *sine = v_flip((quarters & 2) != 0, v_select(odd, c, s));
    *cosine = v_flip(((quarters + 1) & 2) != 0, v_select(odd, s, c));
}

#endif
