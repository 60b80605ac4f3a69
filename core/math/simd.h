/* Vectors as wide as the instruction set that the including file is compiled for. Kernels use the compiler's
 * operators on these types, and the helpers of simd/ for the rest; no other folder holds an intrinsic.
 *
 * Every helper gives the same bits in a lane on every instruction set. A mask is -1 or 0 in each lane, as
 * comparisons give it. Convert to an integer only what is known to be in range: CPUs differ on the rest. */
#ifndef FR_MATH_SIMD_H
#define FR_MATH_SIMD_H

#include "math/simd/lanes.h"
#include "math/simd/rows.h"
#include "math/simd/shuffles.h"

#endif
