/* The sRGB transfer curve (IEC 61966-2-1). */
#ifndef FR_MATH_SRGB_H
#define FR_MATH_SRGB_H

/* Both clamp to 0 to 1, and take NaN as 0. */
double fr_linear_from_srgb(double encoded);
double fr_srgb_from_linear(double linear);

/* The linear value of each of the 256 sRGB bytes. */
const float *fr_linear_from_byte(void);

#endif
