#include "vision/warp_kernel.h"

const fr_warp_kernel fr_warp_avx512 = {warp_tile, halve_tile};
